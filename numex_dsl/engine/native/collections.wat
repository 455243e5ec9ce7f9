;; The quick methods for library/indexed.py and library/tables.py. Each gives $FAILED if it does not
;; suit its arguments. The method is that of quick/versions.py, which explains it.
;;
;; An indexed list or a table is a pair (size, version). The empty list is (0, munit).
;; A version and its items have these parts, at these offsets:
;;
;;   version  0 header   8 link   16 place   24 value   32 size   40 edge   48 insertions
;;   items    0 header   8 fuel   16... words
;;
;; If its place is munit, a version links to its items. Otherwise it links to a neighbour, and is
;; the same but for having that value at that place. Places, sizes and edges are counts of bytes,
;; and fuel and insertions are doubled, so the collector takes them all for numbers.

;; Versions

(func $new_items (param $bytes i64) (result i32)
  (local $items i32)
  (local.set $items (call $allocate (i64.add (local.get $bytes) (i64.const 16))))
  (i32.store (local.get $items) (global.get $HEADER))
  (i32.store offset=4 (local.get $items) (i32.add (i32.wrap_i64 (local.get $bytes)) (i32.const 16)))
  (i64.store offset=8 (local.get $items)  ;; Enough changes to pay for a copy.
    (i64.add (i64.shl (i64.shr_u (local.get $bytes) (i64.const 3)) (i64.const 1)) (i64.const 64)))
  (memory.fill (i32.add (local.get $items) (i32.const 16)) (i32.const 0)
               (i32.wrap_i64 (local.get $bytes)))
  (local.get $items))

(func $capacity (param $items i32) (result i32)
  (i32.sub (i32.load offset=4 (local.get $items)) (i32.const 16)))

(func $new_version (param $items i32) (param $size i32) (param $edge i32) (param $insertions i64)
                   (result i32)
  (local $version i32)
  (local.set $version (i32.load (global.get $HEAP_TOP)))
  (i32.store (global.get $HEAP_TOP) (i32.add (local.get $version) (i32.const 56)))
  (i32.store (local.get $version) (global.get $HEADER))
  (i32.store offset=4 (local.get $version) (i32.const 56))
  (i32.store offset=8 (local.get $version) (global.get $ITEMS))
  (i32.store offset=12 (local.get $version) (local.get $items))
  (i64.store offset=16 (local.get $version) (global.get $MUNIT))
  (i64.store offset=24 (local.get $version) (i64.const 0))
  (i64.store offset=32 (local.get $version) (i64.extend_i32_u (local.get $size)))
  (i64.store offset=40 (local.get $version) (i64.extend_i32_u (local.get $edge)))
  (i64.store offset=48 (local.get $version) (local.get $insertions))
  (local.get $version))

;; Give the pair another version with the same contents. No program can tell.
(func $replace (param $pair i64) (param $version i32) (result i32)
  (i32.store offset=12 (call $address (local.get $pair)) (local.get $version))
  (local.get $version))

(func $copied (param $version i32) (result i32)
  (local $old i32) (local $new i32)
  (local.set $old (i32.load offset=12 (local.get $version)))
  (local.set $new (call $new_items (i64.extend_i32_u (call $capacity (local.get $old)))))
  (memory.copy (i32.add (local.get $new) (i32.const 16)) (i32.add (local.get $old) (i32.const 16))
               (call $capacity (local.get $old)))
  (i64.store offset=8 (local.get $old) (i64.load offset=8 (local.get $new)))
  (call $new_version (local.get $new) (i32.load offset=32 (local.get $version))
    (i32.load offset=40 (local.get $version)) (i64.load offset=48 (local.get $version))))

;; Move the items to this version, undoing the changes on the way. Gives the one that had them.
(func $fetch_items (param $version i32) (result i32)
  (local $back i32) (local $next i32) (local $holder i32) (local $items i32) (local $place i32)
  (loop $turn_links_round
    (local.set $next (i32.load offset=12 (local.get $version)))
    (i32.store offset=12 (local.get $version) (local.get $back))
    (if (i64.ne (i64.load offset=16 (local.get $version)) (global.get $MUNIT)) (then
      (local.set $back (local.get $version))
      (local.set $version (local.get $next))
      (br $turn_links_round))))
  (local.set $items (local.get $next))
  (local.set $holder (local.get $version))
  (loop $undo
    (if (local.tee $next (i32.load offset=12 (local.get $version))) (then
      (local.set $place (i32.add (local.get $items) (i32.load offset=16 (local.get $next))))
      (i32.store offset=8 (local.get $version) (global.get $LIST))  ;; A table's too: it is unseen.
      (i64.store offset=16 (local.get $version) (i64.load offset=16 (local.get $next)))
      (i64.store offset=24 (local.get $version) (i64.load offset=16 (local.get $place)))
      (i64.store offset=16 (local.get $place) (i64.load offset=24 (local.get $next)))
      (i64.store offset=8 (local.get $items)
        (i64.sub (i64.load offset=8 (local.get $items)) (i64.const 2)))
      (local.set $version (local.get $next))
      (br $undo))))
  (i32.store offset=8 (local.get $version) (global.get $ITEMS))
  (i32.store offset=12 (local.get $version) (local.get $items))
  (i64.store offset=16 (local.get $version) (global.get $MUNIT))
  (i64.store offset=24 (local.get $version) (i64.const 0))
  (local.get $holder))

;; The pair's version, holding its items, or 0 if it has no version of that kind.
;; If $takes_notes, the version also has fuel for a change that keeps the old one.
(func $open (param $pair i64) (param $kind i32) (param $takes_notes i32) (result i32)
  (local $at i32) (local $version i32)
  (if (i32.ne (i32.wrap_i64 (local.get $pair)) (global.get $PAIR)) (then (return (i32.const 0))))
  (local.set $at (i32.wrap_i64 (i64.shr_u (local.get $pair) (i64.const 32))))
  (if (i32.ne (i32.load offset=8 (local.get $at)) (local.get $kind)) (then (return (i32.const 0))))
  (local.set $version (i32.load offset=12 (local.get $at)))
  (if (i64.ne (i64.load (local.get $at))
              (i64.shr_u (i64.load offset=32 (local.get $version)) (i64.const 2)))
    (then (return (i32.const 0))))
  (if (i64.ne (i64.load offset=16 (local.get $version)) (global.get $MUNIT))
    (then (return_call $refuel (local.get $pair) (local.get $version))))
  (if (local.get $takes_notes) (then
    (if (i64.lt_s (i64.load offset=8 (i32.load offset=12 (local.get $version))) (i64.const 0))
      (then (return_call $refuel (local.get $pair) (local.get $version))))))
  (local.get $version))

;; Fetch the items. If that leaves no fuel, give the pair a copy of them, and send them back.
(func $refuel (param $pair i64) (param $version i32) (result i32)
  (local $holder i32)
  (local.set $holder (call $fetch_items (local.get $version)))
  (if (i64.lt_s (i64.load offset=8 (i32.load offset=12 (local.get $version))) (i64.const 0)) (then
    (local.set $version (call $replace (local.get $pair) (call $copied (local.get $version))))
    (drop (call $fetch_items (local.get $holder)))))
  (local.get $version))

;; The next version, which has that value at that place.
(func $put (param $old i32) (param $place i32) (param $value i64) (param $in_place i64) (result i32)
  (local $items i32) (local $new i32)
  (local.set $items (i32.load offset=12 (local.get $old)))
  (local.set $new (local.get $old))
  (if (i64.eqz (local.get $in_place)) (then
    (local.set $new (i32.load (global.get $HEAP_TOP)))
    (i32.store (global.get $HEAP_TOP) (i32.add (local.get $new) (i32.const 56)))
    (memory.copy (local.get $new) (local.get $old) (i32.const 56))
    (i32.store offset=8 (local.get $old) (global.get $LIST))
    (i32.store offset=12 (local.get $old) (local.get $new))
    (i64.store offset=16 (local.get $old) (i64.extend_i32_u (local.get $place)))
    (i64.store offset=24 (local.get $old)
      (i64.load offset=16 (i32.add (local.get $items) (local.get $place))))
    (i64.store offset=8 (local.get $items)
      (i64.sub (i64.load offset=8 (local.get $items)) (i64.const 2)))))
  (i64.store offset=16 (i32.add (local.get $items) (local.get $place)) (local.get $value))
  (local.get $new))

(func $get (param $version i32) (param $place i32) (result i64)
  (i64.load offset=16 (i32.add (i32.load offset=12 (local.get $version)) (local.get $place))))

;; The pair for a version, whose size and edge first change by so many bytes.
(func $resized (param $kind i32) (param $version i32) (param $size i32) (param $edge i32)
               (result i64)
  (local.set $size (i32.add (local.get $size) (i32.load offset=32 (local.get $version))))
  (i32.store offset=32 (local.get $version) (local.get $size))
  (i32.store offset=40 (local.get $version)
    (i32.add (local.get $edge) (i32.load offset=40 (local.get $version))))
  (if (i32.and (i32.eqz (local.get $size)) (i32.eq (local.get $kind) (global.get $LIST)))
    (then (return_call $pair (i64.const 0) (global.get $MUNIT))))
  (return_call $make (global.get $PAIR)
    (i64.extend_i32_u (i32.shr_u (local.get $size) (i32.const 2)))
    (i64.or (i64.shl (i64.extend_i32_u (local.get $version)) (i64.const 32))
            (i64.extend_i32_u (local.get $kind)))))

;; Indexed lists. The elements start at the edge, and the room before them is for `with_first`.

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
  (local.set $version (call $open (local.get $a) (global.get $LIST) (i64.eqz (local.get $in_place))))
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
  (local.set $version (call $open (local.get $a) (global.get $LIST) (i64.eqz (local.get $in_place))))
  (if (i32.eqz (local.get $version)) (then (return (global.get $FAILED))))
  (if (i32.eqz (i32.load offset=40 (local.get $version))) (then
    (local.set $version (call $with_room
      (local.get $a) (local.get $version) (i32.load offset=32 (local.get $version))))))
  (call $resized (global.get $LIST)
    (call $put (local.get $version) (i32.sub (i32.load offset=40 (local.get $version)) (i32.const 8))
               (local.get $x) (local.get $in_place))
    (i32.const 8) (i32.const -8)))

;; These two put 0 in the element's place, which lets go of it.

(func (export "without_last") (param $a i64) (param $in_place i64) (result i64)
  (local $version i32)
  (local.set $version (call $open (local.get $a) (global.get $LIST) (i64.eqz (local.get $in_place))))
  (if (i32.eqz (local.get $version)) (then (return (global.get $FAILED))))
  (call $resized (global.get $LIST)
    (call $put (local.get $version)
      (i32.add (i32.load offset=40 (local.get $version))
               (i32.sub (i32.load offset=32 (local.get $version)) (i32.const 8)))
      (i64.const 0) (local.get $in_place))
    (i32.const -8) (i32.const 0)))

(func (export "without_first") (param $a i64) (param $in_place i64) (result i64)
  (local $version i32)
  (local.set $version (call $open (local.get $a) (global.get $LIST) (i64.eqz (local.get $in_place))))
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

;; Tables. The first half of the items is a hash table, and the second half has each key and its
;; value, in the order of insertion, up to the edge. A slot of the hash table is 0 or the place of
;; a key. A key that has been removed is $UNSET.

;; It is 0 if the key holds anything but numbers, booleans, munit and pairs, or nests too deeply.
(func $hash (param $key i64) (param $depth i32) (result i64)
  (local $hash i64) (local $part i64)
  (loop $next
    (if (i32.eq (i32.wrap_i64 (local.get $key)) (global.get $PAIR)) (then
      (call $spend (i32.const 1))
      (if (i32.or (i32.eqz (local.get $depth)) (i32.gt_u (global.get $work) (i32.const 20000000)))
        (then (return (i64.const 0))))
      (local.set $part
        (call $hash (call $first (local.get $key)) (i32.sub (local.get $depth) (i32.const 1))))
      (if (i64.eqz (local.get $part)) (then (return (i64.const 0))))
      (local.set $hash (i64.rotl
        (i64.mul (i64.add (local.get $hash) (local.get $part)) (global.get $SCRAMBLE)) (i64.const 31)))
      (local.set $key (call $second (local.get $key)))
      (br $next))))
  (if (i32.and (i32.and (i32.wrap_i64 (local.get $key)) (i32.const 1))
               (i64.gt_u (local.get $key) (global.get $TRUE)))
    (then (return (i64.const 0))))
  (local.set $hash (i64.mul (i64.add (local.get $hash) (local.get $key)) (global.get $SCRAMBLE)))
  (local.set $hash (i64.xor (local.get $hash) (i64.shr_u (local.get $hash) (i64.const 32))))
  (i64.or (i64.mul (local.get $hash) (global.get $SCRAMBLE)) (i64.const 1)))

(global $SCRAMBLE i64 (i64.const 0x9e3779b97f4a7c15))

;; $a has a hash, so this recursion is as shallow as that one.
(func $are_equal (param $a i64) (param $b i64) (result i32)
  (loop $next
    (if (i64.eq (local.get $a) (local.get $b)) (then (return (i32.const 1))))
    (if (i32.and (i32.eq (i32.wrap_i64 (local.get $a)) (global.get $PAIR))
                 (i32.eq (i32.wrap_i64 (local.get $b)) (global.get $PAIR))) (then
      (if (call $are_equal (call $first (local.get $a)) (call $first (local.get $b))) (then
        (local.set $a (call $second (local.get $a)))
        (local.set $b (call $second (local.get $b)))
        (br $next))))))
  (i32.const 0))

;; The place of the key's slot, or of the empty slot where it would go, or -1 if that fails.
(func $slot (param $version i32) (param $key i64) (result i32)
  (local $hash i64) (local $items i32) (local $half i32) (local $slot i32) (local $place i32)
  (local $other i64)
  (if (i32.eqz (local.get $version)) (then (return (i32.const -1))))
  (local.set $hash (i64.mul (local.get $key) (global.get $SCRAMBLE)))
  (if (i32.and (i32.wrap_i64 (local.get $key)) (i32.const 1)) (then
    (if (i64.eqz (local.tee $hash (call $hash (local.get $key) (i32.const 32))))
      (then (return (i32.const -1))))))
  (local.set $items (i32.load offset=12 (local.get $version)))
  (local.set $half (i32.sub (i32.shr_u (i32.load offset=4 (local.get $items)) (i32.const 1))
                            (i32.const 8)))
  (local.set $slot (i32.wrap_i64  ;; The hash's highest bits are its best.
    (i64.rotl (local.get $hash) (i64.extend_i32_u (i32.ctz (local.get $half))))))
  (loop $probe
    (local.set $slot (i32.and (i32.add (local.get $slot) (i32.const 8))
                              (i32.sub (local.get $half) (i32.const 8))))
    (if (local.tee $place (i32.load offset=16 (i32.add (local.get $items) (local.get $slot)))) (then
      (local.set $other (i64.load offset=16 (i32.add (local.get $items) (local.get $place))))
      (if (i64.ne (local.get $key) (local.get $other)) (then
        (br_if $probe (i32.ne (i32.wrap_i64 (local.get $key)) (global.get $PAIR)))
        (br_if $probe (i32.eqz (call $are_equal (local.get $key) (local.get $other)))))))))
  (local.get $slot))

;; An empty one, with room for at least twice as many keys as a table of that size has.
(func $new_table (param $size i32) (result i32)
  (local $half i32)
  (if (i32.lt_u (local.get $size) (i32.const 16)) (then (local.set $size (i32.const 16))))
  (local.set $half (i32.shl (i32.const 4)
    (i32.sub (i32.const 32) (i32.clz (i32.sub (local.get $size) (i32.const 1))))))
  (call $new_version (call $new_items (i64.shl (i64.extend_i32_u (local.get $half)) (i64.const 1)))
                     (i32.const 0) (local.get $half) (i64.const 0)))

(func $insert (param $version i32) (param $slot i32) (param $key i64) (param $value i64)
              (param $in_place i64) (result i32)
  (local $edge i32)
  (local.set $edge (i32.load offset=40 (local.get $version)))
  (local.set $version (call $put
    (call $put
      (call $put (local.get $version) (local.get $slot) (i64.extend_i32_u (local.get $edge))
                 (local.get $in_place))
      (local.get $edge) (local.get $key) (local.get $in_place))
    (i32.add (local.get $edge) (i32.const 8)) (local.get $value) (local.get $in_place)))
  (i32.store offset=32 (local.get $version)
    (i32.add (i32.load offset=32 (local.get $version)) (i32.const 8)))
  (i32.store offset=40 (local.get $version) (i32.add (local.get $edge) (i32.const 16)))
  (i64.store offset=48 (local.get $version)
    (i64.add (i64.load offset=48 (local.get $version)) (i64.const 2)))
  (local.get $version))

;; The same entries with more room, or 0 if that fails.
(func $rehashed (param $old i32) (result i32)
  (local $new i32) (local $place i32) (local $key i64) (local $slot i32)
  (local.set $new (call $new_table (i32.load offset=32 (local.get $old))))
  (local.set $place (i32.shr_u (call $capacity (i32.load offset=12 (local.get $old))) (i32.const 1)))
  (loop $next
    (local.set $key (call $get (local.get $old) (local.get $place)))
    (if (i64.ne (local.get $key) (global.get $UNSET)) (then
      (if (i32.lt_s (local.tee $slot (call $slot (local.get $new) (local.get $key))) (i32.const 0))
        (then (return (i32.const 0))))
      (drop (call $insert (local.get $new) (local.get $slot) (local.get $key)
        (call $get (local.get $old) (i32.add (local.get $place) (i32.const 8))) (i64.const 1)))))
    (br_if $next (i32.lt_u (local.tee $place (i32.add (local.get $place) (i32.const 16)))
                           (i32.load offset=40 (local.get $old)))))
  (i64.store offset=48 (local.get $new) (i64.load offset=48 (local.get $old)))
  (local.get $new))

(func (export "look_up") (param $t i64) (param $key i64) (result i64)
  (local $version i32) (local $slot i32) (local $items i32) (local $place i32)
  (local.set $version (call $open (local.get $t) (global.get $TABLE) (i32.const 0)))
  (local.set $slot (call $slot (local.get $version) (local.get $key)))
  (if (i32.lt_s (local.get $slot) (i32.const 0)) (then (return (global.get $FAILED))))
  (local.set $items (i32.load offset=12 (local.get $version)))
  (local.set $place (i32.load offset=16 (i32.add (local.get $items) (local.get $slot))))
  (if (i32.eqz (local.get $place)) (then (return (global.get $MUNIT))))
  (call $make (global.get $PAIR)
    (i64.load offset=24 (i32.add (local.get $items) (local.get $place))) (global.get $MUNIT)))

(func $with_entry (export "with_entry") (param $t i64) (param $key i64) (param $value i64)
                                        (param $in_place i64) (result i64)
  (local $version i32) (local $slot i32) (local $place i32)
  (local.set $version (call $open (local.get $t) (global.get $TABLE) (i64.eqz (local.get $in_place))))
  (loop $again
    (local.set $slot (call $slot (local.get $version) (local.get $key)))
    (if (i32.lt_s (local.get $slot) (i32.const 0)) (then (return (global.get $FAILED))))
    (local.set $place
      (i32.load offset=16 (i32.add (i32.load offset=12 (local.get $version)) (local.get $slot))))
    (if (local.get $place) (then
      (local.set $version (call $put (local.get $version) (i32.add (local.get $place) (i32.const 8))
                                     (local.get $value) (local.get $in_place)))
      (if (i32.wrap_i64 (local.get $in_place)) (then (return (local.get $t))))
      (return (call $resized (global.get $TABLE) (local.get $version) (i32.const 0) (i32.const 0)))))
    (if (i32.eq (i32.load offset=40 (local.get $version))
                (call $capacity (i32.load offset=12 (local.get $version)))) (then
      (if (local.tee $version (call $rehashed (local.get $version)))
        (then (drop (call $replace (local.get $t) (local.get $version)))))
      (br $again))))
  (call $resized (global.get $TABLE)
    (call $insert (local.get $version) (local.get $slot) (local.get $key) (local.get $value)
                  (local.get $in_place))
    (i32.const 0) (i32.const 0)))

(func (export "without_entry") (param $t i64) (param $key i64) (param $in_place i64) (result i64)
  (local $version i32) (local $slot i32) (local $place i32)
  (local.set $version (call $open (local.get $t) (global.get $TABLE) (i64.eqz (local.get $in_place))))
  (local.set $slot (call $slot (local.get $version) (local.get $key)))
  (if (i32.lt_s (local.get $slot) (i32.const 0)) (then (return (global.get $FAILED))))
  (local.set $place (i32.wrap_i64 (call $get (local.get $version) (local.get $slot))))
  (if (i32.eqz (local.get $place)) (then (return (local.get $t))))
  (call $resized (global.get $TABLE)
    (call $put
      (call $put (local.get $version) (local.get $place) (global.get $UNSET) (local.get $in_place))
      (i32.add (local.get $place) (i32.const 8)) (i64.const 0) (local.get $in_place))
    (i32.const -8) (i32.const 0)))

(func (export "table") (param $entries i64) (result i64)
  (local $t i64) (local $entry i64)
  (local.set $t
    (call $resized (global.get $TABLE) (call $new_table (i32.const 0)) (i32.const 0) (i32.const 0)))
  (loop $next
    (if (i32.eq (i32.wrap_i64 (local.get $entries)) (global.get $PAIR)) (then
      (local.set $entry (call $first (local.get $entries)))
      (if (i32.ne (i32.wrap_i64 (local.get $entry)) (global.get $PAIR))
        (then (return (global.get $FAILED))))
      (local.set $t (call $with_entry (local.get $t)
        (call $first (local.get $entry)) (call $second (local.get $entry)) (i64.const 1)))
      (call $renew_slack)
      (local.set $entries (call $second (local.get $entries)))
      (br $next))))
  (select (local.get $t) (global.get $FAILED) (i64.eq (local.get $entries) (global.get $MUNIT))))

(func (export "insertions") (param $t i64) (result i64)
  (local $version i32)
  (local.set $version (call $open (local.get $t) (global.get $TABLE) (i32.const 0)))
  (select (i64.load offset=48 (local.get $version)) (global.get $FAILED) (local.get $version)))

(func (export "entries") (param $t i64) (result i64)
  (local $version i32) (local $place i32) (local $first i32) (local $key i64) (local $xs i64)
  (local.set $version (call $open (local.get $t) (global.get $TABLE) (i32.const 0)))
  (if (i32.eqz (local.get $version)) (then (return (global.get $FAILED))))
  (local.set $xs (global.get $MUNIT))
  (local.set $place (i32.load offset=40 (local.get $version)))
  (local.set $first
    (i32.shr_u (call $capacity (i32.load offset=12 (local.get $version))) (i32.const 1)))
  (call $spend (i32.shr_u (i32.sub (local.get $place) (local.get $first)) (i32.const 4)))
  (loop $next
    (if (i32.eq (local.get $place) (local.get $first)) (then (return (local.get $xs))))
    (local.set $place (i32.sub (local.get $place) (i32.const 16)))
    (local.set $key (call $get (local.get $version) (local.get $place)))
    (br_if $next (i64.eq (local.get $key) (global.get $UNSET)))
    (local.set $xs (call $pair
      (call $pair (local.get $key)
                  (call $get (local.get $version) (i32.add (local.get $place) (i32.const 8))))
      (local.get $xs)))
    (call $renew_slack)
    (br $next))
  unreachable)
