;; The quick methods for library/tables.py.
;;
;; The first half of the items is a hash table, and the second half has each key and its
;; value, in the order of insertion, up to the edge. A slot of the hash table is 0 or the place of
;; a key. A key that has been removed is $UNSET.

;; It is 0 if the key holds a queue, a function, a list or a table, or nests too deeply.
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
        (i64.mul (i64.add (local.get $hash) (local.get $part)) (global.get $SCRAMBLE))
        (i64.const 31)))
      (local.set $key (call $second (local.get $key)))
      (br $next))))
  (if (i32.eq (i32.wrap_i64 (local.get $key)) (global.get $RECORD)) (then
    (local.set $key (call $record_hash (local.get $key) (local.get $depth)))
    (if (i64.eqz (local.get $key)) (then (return (i64.const 0))))))
  (if (i32.and (i32.and (i32.wrap_i64 (local.get $key)) (i32.const 1))
               (i64.gt_u (local.get $key) (global.get $TRUE)))
    (then (return (i64.const 0))))
  (local.set $hash (i64.mul (i64.add (local.get $hash) (local.get $key)) (global.get $SCRAMBLE)))
  (local.set $hash (i64.xor (local.get $hash) (i64.shr_u (local.get $hash) (i64.const 32))))
  (i64.or (i64.mul (local.get $hash) (global.get $SCRAMBLE)) (i64.const 1)))

;; An even word. No program can see a hidden field, or the order of the fields, so neither counts.
(func $record_hash (param $record i64) (param $depth i32) (result i64)
  (local $rest i64) (local $name i64) (local $part i64) (local $sum i64)
  (local.set $rest (local.get $record))
  (loop $next
    (call $spend (i32.const 1))
    (if (i32.or (i32.eqz (local.get $depth)) (i32.gt_u (global.get $work) (i32.const 20000000)))
      (then (return (i64.const 0))))
    (local.set $name (call $first (call $first (local.get $rest))))
    (local.set $part (call $hash
      (call $second (call $key_named (local.get $record) (local.get $name)))
      (i32.sub (local.get $depth) (i32.const 1))))
    (if (i64.eqz (local.get $part)) (then (return (i64.const 0))))
    ;; Only the last field with each name adds to the sum.
    (if (i64.eq (global.get $MUNIT)
                (call $key_named (call $second (local.get $rest)) (local.get $name))) (then
      (local.set $sum (i64.add (local.get $sum) (i64.rotl (local.get $part) (local.get $name))))))
    (br_if $next (i64.ne (local.tee $rest (call $second (local.get $rest))) (global.get $MUNIT))))
  (i64.or (i64.shl (local.get $sum) (i64.const 2)) (i64.const 2)))

;; Whether $b has each field of $a. If $with_values, they must be equal too.
(func $has_fields (param $a i64) (param $b i64) (param $with_values i32) (result i32)
  (local $rest i64) (local $name i64) (local $key i64)
  (local.set $rest (local.get $a))
  (loop $next
    (local.set $name (call $first (call $first (local.get $rest))))
    (local.set $key (call $key_named (local.get $b) (local.get $name)))
    (if (i64.eq (local.get $key) (global.get $MUNIT)) (then (return (i32.const 0))))
    (if (local.get $with_values) (then
      (if (i32.eqz (call $are_equal
            (call $second (call $key_named (local.get $a) (local.get $name)))
            (call $second (local.get $key))))
        (then (return (i32.const 0))))))
    (br_if $next (i64.ne (local.tee $rest (call $second (local.get $rest))) (global.get $MUNIT))))
  (i32.const 1))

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
  (if (i32.and (i32.eq (i32.wrap_i64 (local.get $a)) (global.get $RECORD))
               (i32.eq (i32.wrap_i64 (local.get $b)) (global.get $RECORD))) (then
    (return (i32.and (call $has_fields (local.get $a) (local.get $b) (i32.const 1))
                     (call $has_fields (local.get $b) (local.get $a) (i32.const 0))))))
  (i32.const 0))

;; The place of the key's slot, or of the empty slot where it would go, or -1 if that fails.
(func $slot (param $version i32) (param $key i64) (result i32)
  (local $hash i64) (local $items i32) (local $half i32) (local $slot i32) (local $place i32)
  (local $other i64)
  (if (i32.eqz (local.get $version)) (then (return (i32.const -1))))
  (local.set $hash (i64.mul (local.get $key) (global.get $SCRAMBLE)))
  (if (i32.and (i32.wrap_i64 (local.get $key)) (i32.const 1)) (then
    (if (i64.eqz (local.tee $hash (call $hash (local.get $key) (i32.const 16))))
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
        (br_if $probe (i32.eqz (i32.and (i32.wrap_i64 (local.get $key)) (i32.const 1))))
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
  (local.set $place
    (i32.shr_u (call $capacity (i32.load offset=12 (local.get $old))) (i32.const 1)))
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
  (local.set $version
    (call $open (local.get $t) (global.get $TABLE) (i64.eqz (local.get $in_place))))
  (loop $again
    (local.set $slot (call $slot (local.get $version) (local.get $key)))
    (if (i32.lt_s (local.get $slot) (i32.const 0)) (then (return (global.get $FAILED))))
    (local.set $place
      (i32.load offset=16 (i32.add (i32.load offset=12 (local.get $version)) (local.get $slot))))
    (if (local.get $place) (then
      (local.set $version (call $put (local.get $version) (i32.add (local.get $place) (i32.const 8))
                                     (local.get $value) (local.get $in_place)))
      (if (i32.wrap_i64 (local.get $in_place)) (then (return (local.get $t))))
      (return_call $resized (global.get $TABLE) (local.get $version) (i32.const 0) (i32.const 0))))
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
  (local.set $version
    (call $open (local.get $t) (global.get $TABLE) (i64.eqz (local.get $in_place))))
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
