;; The quick method for sorting a NUMEX list. It never calls the function that compares.

;; The number at that path in the value, or $FAILED.
;; From its lowest bit, a path has 0 for each `1st` and 1 for each `2nd`. Then it has a last 1.
(func $number_at (param $value i64) (param $path i64) (result i64)
  (loop $next
    (if (i64.gt_u (local.get $path) (i64.const 1)) (then
      (if (i32.ne (i32.wrap_i64 (local.get $value)) (global.get $PAIR))
        (then (return (global.get $FAILED))))
      (local.set $value (i64.load
        (i32.add (i32.wrap_i64 (i64.shr_u (local.get $value) (i64.const 32)))
                 (i32.shl (i32.and (i32.wrap_i64 (local.get $path)) (i32.const 1)) (i32.const 3)))))
      (local.set $path (i64.shr_u (local.get $path) (i64.const 1)))
      (br $next))))
  (select (global.get $FAILED) (local.get $value)
          (i32.and (i32.wrap_i64 (local.get $value)) (i32.const 1))))

;; A row is a number and an element. This merges the rows from $a to $middle with those from there
;; to $stop, into $to. Of two equal numbers, the earlier comes first.
(func $merge (param $a i32) (param $middle i32) (param $stop i32) (param $to i32)
  (local $b i32) (local $from i32) (local $takes_b i32)
  (local.set $b (local.get $middle))
  (loop $next
    (local.set $takes_b (i32.or
      (i32.eq (local.get $a) (local.get $middle))
      (i32.and (i32.ne (local.get $b) (local.get $stop))
               (i64.lt_s (i64.load (local.get $b)) (i64.load (local.get $a))))))
    (local.set $from (select (local.get $b) (local.get $a) (local.get $takes_b)))
    (i64.store (local.get $to) (i64.load (local.get $from)))
    (i64.store offset=8 (local.get $to) (i64.load offset=8 (local.get $from)))
    (local.set $to (i32.add (local.get $to) (i32.const 16)))
    (local.set $takes_b (i32.shl (local.get $takes_b) (i32.const 4)))
    (local.set $b (i32.add (local.get $b) (local.get $takes_b)))
    (local.set $a (i32.add (local.get $a) (i32.xor (local.get $takes_b) (i32.const 16))))
    (br_if $next (i32.or (i32.ne (local.get $a) (local.get $middle))
                         (i32.ne (local.get $b) (local.get $stop))))))

(func $smaller (param $a i32) (param $b i32) (result i32)
  (select (local.get $a) (local.get $b) (i32.lt_u (local.get $a) (local.get $b))))

;; The first $n elements, in the order of their numbers. $flip is 0, or -1 for the greatest first.
(func (export "sorted") (param $xs i64) (param $n i64) (param $path i64) (param $flip i64)
                        (result i64)
  (local $rows i32) (local $spare i32) (local $bytes i32) (local $width i32) (local $at i32)
  (local $number i64) (local $stop i32)
  (local.set $rows (i32.load (global.get $HEAP_TOP)))
  (loop $next_row
    (if (i32.and (i64.ne (local.get $xs) (global.get $MUNIT))
                 (i64.gt_s (local.get $n) (i64.const 0))) (then
      (if (i32.ne (i32.wrap_i64 (local.get $xs)) (global.get $PAIR))
        (then (return (global.get $FAILED))))
      (local.set $number (call $number_at (call $first (local.get $xs)) (local.get $path)))
      (if (i64.eq (local.get $number) (global.get $FAILED)) (then (return (global.get $FAILED))))
      (local.set $at (call $allocate (i64.const 16)))
      (i64.store (local.get $at) (i64.xor (local.get $number) (local.get $flip)))
      (i64.store offset=8 (local.get $at) (call $first (local.get $xs)))
      (local.set $xs (call $second (local.get $xs)))
      (local.set $n (i64.sub (local.get $n) (i64.const 1)))
      (br $next_row))))
  (local.set $bytes (i32.sub (i32.load (global.get $HEAP_TOP)) (local.get $rows)))
  (if (i32.eqz (local.get $bytes)) (then (return (global.get $MUNIT))))
  ;; For 2,000,000 elements, the definition passes the limit on depth.
  (if (i32.ge_u (local.get $bytes) (i32.const 32000000)) (then (return (global.get $FAILED))))
  (local.set $spare (call $allocate (i64.extend_i32_u (local.get $bytes))))

  (local.set $width (i32.const 16))
  (loop $next_round
    (local.set $at (i32.const 0))
    (loop $next_merge
      (local.set $stop (call $smaller
        (local.get $bytes) (i32.add (local.get $at) (i32.shl (local.get $width) (i32.const 1)))))
      (call $merge
        (i32.add (local.get $rows) (local.get $at))
        (i32.add (local.get $rows)
                 (call $smaller (local.get $bytes) (i32.add (local.get $at) (local.get $width))))
        (i32.add (local.get $rows) (local.get $stop))
        (i32.add (local.get $spare) (local.get $at)))
      (br_if $next_merge (i32.ne (local.tee $at (local.get $stop)) (local.get $bytes))))
    (local.get $rows) (local.set $rows (local.get $spare)) (local.set $spare)
    (br_if $next_round (i32.lt_u (local.tee $width (i32.shl (local.get $width) (i32.const 1)))
                                 (local.get $bytes))))

  ;; Each row becomes a pair, from the last to the first.
  (local.set $xs (global.get $MUNIT))
  (local.set $at (i32.add (local.get $rows) (local.get $bytes)))
  (loop $next_pair
    (local.set $at (i32.sub (local.get $at) (i32.const 16)))
    (i64.store (local.get $at) (i64.load offset=8 (local.get $at)))
    (i64.store offset=8 (local.get $at) (local.get $xs))
    (local.set $xs (call $word (global.get $PAIR) (local.get $at)))
    (br_if $next_pair (i32.ne (local.get $at) (local.get $rows))))
  (local.get $xs))
