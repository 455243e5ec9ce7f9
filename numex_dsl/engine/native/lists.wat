;; The quick methods for library/indexed.py.
;; The elements start at the edge, and the room before them is for `with_first`.

(func $is_empty (param $a i64) (result i32)
  (if (i32.ne (i32.wrap_i64 (local.get $a)) (global.get $PAIR)) (then (return (i32.const 0))))
  (i32.and (i64.eqz (call $first (local.get $a)))
           (i64.eq (call $second (local.get $a)) (global.get $MUNIT))))

(func $filled (export "filled") (param $n i64) (param $x i64) (result i64)
  (local $items i32) (local $at i32) (local $bytes i32)
  (if (i64.le_s (local.get $n) (i64.const 0))
    (then (return (call $pair (i64.const 0) (global.get $MUNIT)))))
  (if (i64.gt_s (local.get $n) (i64.const 0x4000000)) (then (return (global.get $FAILED))))
  (local.set $bytes (i32.shl (i32.wrap_i64 (local.get $n)) (i32.const 3)))
  (local.set $items (call $new_items (i64.extend_i32_u (local.get $bytes))))
  (loop $next
    (i64.store offset=16 (i32.add (local.get $items) (local.get $at)) (local.get $x))
    (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8)))
                           (local.get $bytes))))
  (call $resized (global.get $LIST)
    (call $new_version (local.get $items) (i32.const 0) (i32.const 0) (i64.const 0))
    (local.get $bytes) (i32.const 0)))

(func (export "item_at") (param $a i64) (param $i i64) (result i64)
  (local $version i32)
  (local.set $version (call $open (local.get $a) (global.get $LIST) (i32.const 0)))
  (if (i32.eqz (local.get $version)) (then (return (global.get $FAILED))))
  (if (i64.ge_u (local.get $i) (i64.shr_u (i64.load offset=32 (local.get $version)) (i64.const 3)))
    (then (return (global.get $FAILED))))
  (i64.load offset=16
    (i32.add (i32.add (i32.load offset=12 (local.get $version))
                      (i32.load offset=40 (local.get $version)))
             (i32.shl (i32.wrap_i64 (local.get $i)) (i32.const 3)))))

;; This keeps the old version. `methods.py` writes the change in place.
(func (export "with_item") (param $a i64) (param $i i64) (param $x i64) (result i64)
  (local $version i32)
  (local.set $version (call $open (local.get $a) (global.get $LIST) (i32.const 1)))
  (if (i32.eqz (local.get $version)) (then (return (global.get $FAILED))))
  (if (i64.ge_u (local.get $i) (i64.shr_u (i64.load offset=32 (local.get $version)) (i64.const 3)))
    (then (return (global.get $FAILED))))
  (local.set $version (call $put (local.get $version)
    (i32.add (i32.load offset=40 (local.get $version))
             (i32.shl (i32.wrap_i64 (local.get $i)) (i32.const 3)))
    (local.get $x) (i64.const 0)))
  (call $resized (global.get $LIST) (local.get $version) (i32.const 0) (i32.const 0)))

;; Move a list to new items, with room for as many again after it. $edge is the room before it.
(func $with_room (param $a i64) (param $version i32) (param $edge i32) (result i32)
  (local $size i32) (local $items i32)
  (local.set $size (i32.load offset=32 (local.get $version)))
  (local.set $items (call $new_items
    (i64.add (i64.extend_i32_u (i32.add (local.get $edge) (i32.const 32)))
             (i64.shl (i64.extend_i32_u (local.get $size)) (i64.const 1)))))
  (memory.copy
    (i32.add (i32.add (local.get $items) (i32.const 16)) (local.get $edge))
    (i32.add (i32.add (i32.load offset=12 (local.get $version)) (i32.const 16))
             (i32.load offset=40 (local.get $version)))
    (local.get $size))
  (call $replace (local.get $a)
    (call $new_version (local.get $items) (local.get $size) (local.get $edge) (i64.const 0))))

(func $with_last (export "with_last") (param $a i64) (param $x i64) (param $in_place i64)
                                      (result i64)
  (local $version i32) (local $size i32) (local $edge i32)
  (local.set $version
    (call $open (local.get $a) (global.get $LIST) (i64.eqz (local.get $in_place))))
  (if (i32.eqz (local.get $version)) (then
    (if (call $is_empty (local.get $a)) (then (return (call $filled (i64.const 1) (local.get $x)))))
    (return (global.get $FAILED))))
  (local.set $size (i32.load offset=32 (local.get $version)))
  (local.set $edge (i32.load offset=40 (local.get $version)))
  (if (i32.eq (i32.add (i32.add (local.get $edge) (local.get $size)) (i32.const 16))
              (i32.load offset=4 (i32.load offset=12 (local.get $version)))) (then
    (if (i32.gt_u (local.get $edge) (local.get $size)) (then (local.set $edge (local.get $size))))
    (local.set $version (call $with_room (local.get $a) (local.get $version) (local.get $edge)))))
  (call $resized (global.get $LIST)
    (call $put (local.get $version) (i32.add (local.get $edge) (local.get $size))
               (local.get $x) (local.get $in_place))
    (i32.const 8) (i32.const 0)))

(func (export "with_first") (param $a i64) (param $x i64) (param $in_place i64) (result i64)
  (local $version i32)
  (if (call $is_empty (local.get $a)) (then (return (call $filled (i64.const 1) (local.get $x)))))
  (local.set $version
    (call $open (local.get $a) (global.get $LIST) (i64.eqz (local.get $in_place))))
  (if (i32.eqz (local.get $version)) (then (return (global.get $FAILED))))
  (if (i32.eqz (i32.load offset=40 (local.get $version))) (then
    (local.set $version (call $with_room
      (local.get $a) (local.get $version) (i32.load offset=32 (local.get $version))))))
  (call $resized (global.get $LIST)
    (call $put (local.get $version)
               (i32.sub (i32.load offset=40 (local.get $version)) (i32.const 8))
               (local.get $x) (local.get $in_place))
    (i32.const 8) (i32.const -8)))

;; These two put 0 in the element's place, which lets go of it.

(func (export "without_last") (param $a i64) (param $in_place i64) (result i64)
  (local $version i32)
  (local.set $version
    (call $open (local.get $a) (global.get $LIST) (i64.eqz (local.get $in_place))))
  (if (i32.eqz (local.get $version)) (then (return (global.get $FAILED))))
  (call $resized (global.get $LIST)
    (call $put (local.get $version)
      (i32.add (i32.load offset=40 (local.get $version))
               (i32.sub (i32.load offset=32 (local.get $version)) (i32.const 8)))
      (i64.const 0) (local.get $in_place))
    (i32.const -8) (i32.const 0)))

(func (export "without_first") (param $a i64) (param $in_place i64) (result i64)
  (local $version i32)
  (local.set $version
    (call $open (local.get $a) (global.get $LIST) (i64.eqz (local.get $in_place))))
  (if (i32.eqz (local.get $version)) (then (return (global.get $FAILED))))
  (call $resized (global.get $LIST)
    (call $put (local.get $version) (i32.load offset=40 (local.get $version))
               (i64.const 0) (local.get $in_place))
    (i32.const -8) (i32.const 8)))

(func (export "indexed") (param $xs i64) (result i64)
  (local $a i64) (local $rest i64) (local $n i64) (local $at i32)
  (local.set $rest (local.get $xs))
  (loop $count
    (if (i32.eq (i32.wrap_i64 (local.get $rest)) (global.get $PAIR)) (then
      (local.set $rest (call $second (local.get $rest)))
      (local.set $n (i64.add (local.get $n) (i64.const 1)))
      (br $count))))
  (if (i64.ne (local.get $rest) (global.get $MUNIT)) (then (return (global.get $FAILED))))
  (local.set $a (call $filled (local.get $n) (i64.const 0)))
  (if (i32.or (i64.eqz (local.get $n)) (i64.eq (local.get $a) (global.get $FAILED)))
    (then (return (local.get $a))))
  (local.set $at (i32.load offset=12 (call $address (call $second (local.get $a)))))
  (loop $next
    (i64.store offset=16 (local.get $at) (call $first (local.get $xs)))
    (local.set $at (i32.add (local.get $at) (i32.const 8)))
    (br_if $next (i64.ne (local.tee $xs (call $second (local.get $xs))) (global.get $MUNIT))))
  (local.get $a))

(func (export "with_all") (param $a i64) (param $xs i64) (param $in_place i64) (result i64)
  (if (i32.eqz (i32.or (call $is_empty (local.get $a))
                       (call $open (local.get $a) (global.get $LIST) (i32.const 0))))
    (then (return (global.get $FAILED))))
  (loop $next
    (if (i32.eq (i32.wrap_i64 (local.get $xs)) (global.get $PAIR)) (then
      (local.set $a
        (call $with_last (local.get $a) (call $first (local.get $xs)) (local.get $in_place)))
      (call $renew_slack)
      (local.set $xs (call $second (local.get $xs)))
      (br $next))))
  (select (local.get $a) (global.get $FAILED) (i64.eq (local.get $xs) (global.get $MUNIT))))

(func (export "elements") (param $a i64) (result i64)
  (local $version i32) (local $left i32) (local $xs i64)
  (if (call $is_empty (local.get $a)) (then (return (global.get $MUNIT))))
  (local.set $version (call $open (local.get $a) (global.get $LIST) (i32.const 0)))
  (if (i32.eqz (local.get $version)) (then (return (global.get $FAILED))))
  (local.set $xs (global.get $MUNIT))
  (local.set $left (i32.load offset=32 (local.get $version)))
  (loop $next
    (local.set $left (i32.sub (local.get $left) (i32.const 8)))
    (local.set $xs (call $make (global.get $PAIR)
      (call $get (local.get $version)
                 (i32.add (i32.load offset=40 (local.get $version)) (local.get $left)))
      (local.get $xs)))
    (call $renew_slack)
    (br_if $next (local.get $left)))
  (local.get $xs))
