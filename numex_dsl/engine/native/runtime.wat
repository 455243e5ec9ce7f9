;; The heap, its collector, records and queues. `words.py` explains words and the memory's layout.
;;
;; No function here collects garbage or calls the program. The program calls $pause at places where
;; all its values are on the stack, and only then does anything move.

(memory (export "memory") 4097)

;; Kinds: the low half of a word that is no number.
(global $MUNIT i64 (i64.const 1))
(global $FALSE i64 (i64.const 3))
(global $TRUE i64 (i64.const 5))
(global $PAIR i32 (i32.const 7))
(global $KEY i32 (i32.const 9))
(global $RECORD i32 (i32.const 11))
(global $QUEUE i32 (i32.const 13))
(global $ROTATION i32 (i32.const 15))  ;; The kinds up to here have two words and no header.
(global $LIST i32 (i32.const 19))
(global $TABLE i32 (i32.const 21))
(global $ITEMS i32 (i32.const 23))
(global $UNSET i64 (i64.const 25))
(global $FAILED i64 (i64.const 29))  ;; A function gives this to make the program give up.
(global $MOVED i32 (i32.const 31))
(global $HEADER i32 (i32.const 33))

;; The addresses of the registers.
(global $VALUE i32 (i32.const 0))
(global $KEPT i32 (i32.const 24))
(global $LABEL i32 (i32.const 32))
(global $STACK_TOP i32 (i32.const 36))
(global $HEAP_TOP i32 (i32.const 40))
(global $PAUSE_AT i32 (i32.const 44))
(global $FRAME_SHAPES i32 (i32.const 48))
(global $STACK i32 (i32.const 64))

;; The program looks at $PAUSE_AT only now and then. In between it allocates less than this,
;; and so the memory always reaches this far past the heap.
(global $SLACK i64 (i64.const 0x400000))

(global $base (mut i32) (i32.const 0))   ;; Constants are below this address, and never move.
(global $start (mut i32) (i32.const 0))  ;; The heap is from here to $HEAP_TOP.
(global $end (mut i32) (i32.const 0))    ;; It is full when it passes this address.
(global $least (mut i64) (i64.const 0))  ;; The least room that a collection leaves.
(global $growth (mut i64) (i64.const 0)) ;; And the room that it leaves for each live byte.
(global $work (mut i32) (i32.const 0))   ;; What has been done here since Python last had a turn.

(func $address (param $word i64) (result i32)
  (i32.wrap_i64 (i64.shr_u (local.get $word) (i64.const 32))))

(func $word (param $kind i32) (param $address i32) (result i64)
  (i64.or (i64.shl (i64.extend_i32_u (local.get $address)) (i64.const 32))
          (i64.extend_i32_u (local.get $kind))))

(func $first (param $word i64) (result i64)
  (i64.load (i32.wrap_i64 (i64.shr_u (local.get $word) (i64.const 32)))))

(func $second (param $word i64) (result i64)
  (i64.load offset=8 (i32.wrap_i64 (i64.shr_u (local.get $word) (i64.const 32)))))

;; Allocating

;; Make the memory reach that address. If it cannot, the run stops with a trap.
(func $reach (export "reach") (param $address i64)
  (local $missing i32)
  (local.set $address (i64.add (local.get $address) (global.get $SLACK)))
  (if (i64.gt_u (local.get $address) (i64.const 0xff000000)) (then unreachable))
  (local.set $missing
    (i32.sub (i32.wrap_i64 (i64.shr_u (local.get $address) (i64.const 16))) (memory.size)))
  (if (i32.ge_s (local.get $missing) (i32.const 0)) (then
    (if (i32.lt_s (memory.grow (i32.add (local.get $missing) (i32.const 16))) (i32.const 0))
      (then unreachable)))))

;; All memory above the heap is free, so this works even when the heap is full.
(func $allocate (param $bytes i64) (result i32)
  (local $address i32) (local $top i64)
  (local.set $address (i32.load (global.get $HEAP_TOP)))
  (local.set $top (i64.add (i64.extend_i32_u (local.get $address)) (local.get $bytes)))
  (if (i64.gt_u (local.get $top) (i64.extend_i32_u (global.get $end)))
    (then (call $reach (local.get $top))))
  (i32.store (global.get $HEAP_TOP) (i32.wrap_i64 (local.get $top)))
  (local.get $address))

;; This takes from the slack, so a loop of them must call $renew_slack.
(func $make (param $kind i32) (param $first i64) (param $second i64) (result i64)
  (local $address i32)
  (i64.store (local.tee $address (i32.load (global.get $HEAP_TOP))) (local.get $first))
  (i64.store offset=8 (local.get $address) (local.get $second))
  (i32.store (global.get $HEAP_TOP) (i32.add (local.get $address) (i32.const 16)))
  (i64.or (i64.shl (i64.extend_i32_u (local.get $address)) (i64.const 32))
          (i64.extend_i32_u (local.get $kind))))

(func $renew_slack (drop (call $allocate (i64.const 0))))

(func $pair (param $first i64) (param $second i64) (result i64)
  (call $make (global.get $PAIR) (local.get $first) (local.get $second)))

;; Long work counts toward Python's next turn, in which it sees Ctrl-C and reads the clock.
(func $spend (param $work i32)
  (global.set $work (i32.add (global.get $work) (local.get $work)))
  (if (i32.gt_u (global.get $work) (i32.const 1000000))
    (then (i32.store (global.get $PAUSE_AT) (i32.const 0)))))

;; Collecting

(func (export "start_heap") (param $base i32) (param $least i64) (param $growth i64)
  (global.set $base (local.get $base))
  (global.set $least (local.get $least))
  (global.set $growth (local.get $growth))
  (call $use_space (local.get $base) (local.get $base)))

(func $use_space (param $start i32) (param $top i32)
  (local $live i64) (local $end i64)
  (local.set $live (i64.extend_i32_u
    (i32.add (i32.sub (local.get $top) (local.get $start)) (i32.load (global.get $STACK_TOP)))))
  (local.set $end (i64.add (i64.add (i64.extend_i32_u (local.get $top)) (global.get $least))
                           (i64.mul (local.get $live) (global.get $growth))))
  (call $reach (local.get $end))
  (call $spend (i32.wrap_i64 (i64.shr_u (local.get $live) (i64.const 3))))
  (global.set $start (local.get $start))
  (global.set $end (i32.wrap_i64 (local.get $end)))
  (i32.store (global.get $HEAP_TOP) (local.get $top))
  (i32.store (global.get $PAUSE_AT) (global.get $end)))

;; Copy to $top whatever the words from $at to $stop point at, and give the new top.
;; If $stop is 0, go on through the copies too, until none is left.
(func $move (param $at i32) (param $stop i32) (param $top i32) (result i32)
  (local $word i64) (local $old i32) (local $head i64) (local $new i64) (local $bytes i32)
  (local.set $at (i32.sub (local.get $at) (i32.const 8)))
  (loop $next
    (local.set $at (i32.add (local.get $at) (i32.const 8)))
    (if (i32.eq (local.get $at) (select (local.get $stop) (local.get $top) (local.get $stop)))
      (then (return (local.get $top))))
    (local.set $word (i64.load (local.get $at)))
    (br_if $next (i32.eqz (i32.and (i32.wrap_i64 (local.get $word)) (i32.const 1))))
    (if (i32.eq (i32.load8_u (local.get $at)) (global.get $HEADER)) (then
      ;; Skip the bytes after it that are no words.
      (local.set $at (i32.add (local.get $at) (i32.load16_u offset=2 (local.get $at))))
      (br $next)))
    (local.set $old (i32.wrap_i64 (i64.shr_u (local.get $word) (i64.const 32))))
    (br_if $next (i32.lt_u (local.get $old) (global.get $base)))
    (local.set $head (i64.load (local.get $old)))
    (if (i32.eq (i32.wrap_i64 (local.get $head)) (global.get $MOVED)) (then
      (i32.store offset=4 (local.get $at) (i32.load offset=4 (local.get $old)))
      (br $next)))
    (if (i32.le_u (i32.wrap_i64 (local.get $word)) (global.get $ROTATION))
      (then
        (local.set $bytes (i32.const 16))
        (i64.store (local.get $top) (local.get $head))
        (i64.store offset=8 (local.get $top) (i64.load offset=8 (local.get $old))))
      (else
        (local.set $bytes (i32.load offset=4 (local.get $old)))
        (memory.copy (local.get $top) (local.get $old) (local.get $bytes))))
    (i32.store (local.get $old) (global.get $MOVED))
    (i32.store offset=4 (local.get $old) (local.get $top))
    (i32.store offset=4 (local.get $at) (local.get $top))
    (local.set $top (i32.add (local.get $top) (local.get $bytes)))
    (br $next))
  unreachable)

;; Cheney's method. The live data is copied to below the heap if it surely fits, or else to above.
(func $collect
  (local $used i32) (local $to i32) (local $top i32) (local $frame i32) (local $shape i32)
  (local.set $to (i32.load (global.get $HEAP_TOP)))
  (local.set $used (i32.sub (local.get $to) (global.get $start)))
  (if (i32.le_u (local.get $used) (i32.sub (global.get $start) (global.get $base)))
    (then (local.set $to (global.get $base))))
  (call $reach (i64.add (i64.extend_i32_u (local.get $to)) (i64.extend_i32_u (local.get $used))))
  (local.set $top
    (call $move (global.get $KEPT) (i32.add (global.get $KEPT) (i32.const 8)) (local.get $to)))
  (if (i32.load offset=4 (call $shape (i32.load (global.get $LABEL)))) (then
    (local.set $top (call $move (global.get $VALUE) (i32.const 8) (local.get $top)))))
  (local.set $frame (i32.load (global.get $STACK_TOP)))
  (loop $frames
    (local.set $shape (call $shape (i32.load (i32.sub (local.get $frame) (i32.const 8)))))
    (local.set $frame (i32.sub (local.get $frame) (i32.load16_u (local.get $shape))))
    (if (i32.load16_u offset=2 (local.get $shape)) (then
      (local.set $top (call $move
        (local.get $frame)
        (i32.add (local.get $frame) (i32.load16_u offset=2 (local.get $shape)))
        (local.get $top)))))
    (br_if $frames (i32.gt_u (local.get $frame) (global.get $STACK))))
  (call $use_space (local.get $to) (call $move (local.get $to) (i32.const 0) (local.get $top))))

;; A frame's shape: its bytes, how many of those are words, and whether $VALUE is a word.
(func $shape (param $label i32) (result i32)
  (i32.add (i32.load (global.get $FRAME_SHAPES)) (i32.shl (local.get $label) (i32.const 3))))

;; Collect if the heap is full, and say whether Python should have a turn.
(func (export "pause") (result i32)
  (i32.store (i32.sub (i32.load (global.get $STACK_TOP)) (i32.const 8))
             (i32.load (global.get $LABEL)))
  (if (i32.gt_u (i32.load (global.get $HEAP_TOP)) (global.get $end)) (then
    (call $spend (i32.shr_u (i32.sub (i32.load (global.get $HEAP_TOP)) (global.get $start))
                            (i32.const 5)))
    (call $collect)))
  (i32.store (global.get $PAUSE_AT) (global.get $end))
  (if (i32.le_u (global.get $work) (i32.const 1000000)) (then (return (i32.const 0))))
  (global.set $work (i32.const 0))
  (i32.const 1))

;; Forms

;; The kind that a program sees: the tree of an indexed list or a table is a pair.
(func $seen_kind (param $word i64) (result i32)
  (select (global.get $PAIR) (i32.wrap_i64 (local.get $word))
          (i32.ge_u (i32.wrap_i64 (local.get $word)) (global.get $LIST))))

(func (export "iseq") (param $a i64) (param $b i64) (result i64)
  (if (i32.and (i32.wrap_i64 (i64.and (local.get $a) (local.get $b))) (i32.const 1)) (then
    (if (i32.and (i64.ne (local.get $a) (global.get $TRUE))
                 (i64.ne (local.get $a) (global.get $FALSE))) (then
      (if (i32.eq (call $seen_kind (local.get $a)) (call $seen_kind (local.get $b)))
        (then (return (global.get $FAILED))))))))
  (select (global.get $TRUE) (global.get $FALSE) (i64.eq (local.get $a) (local.get $b))))

(func (export "neg") (param $a i64) (result i64)
  (if (i64.eq (local.get $a) (global.get $TRUE)) (then (return (global.get $FALSE))))
  (if (i64.eq (local.get $a) (global.get $FALSE)) (then (return (global.get $TRUE))))
  (select (global.get $FAILED) (i64.sub (i64.const 0) (local.get $a))
          (i32.or (i32.and (i32.wrap_i64 (local.get $a)) (i32.const 1))
                  (i64.eq (local.get $a) (i64.const 0x8000000000000000)))))

(func $isnumexlist (export "isnumexlist") (param $xs i64) (result i64)
  (local $length i32)
  (loop $next
    (if (i32.eq (i32.wrap_i64 (local.get $xs)) (global.get $PAIR)) (then
      (local.set $xs (call $second (local.get $xs)))
      (local.set $length (i32.add (local.get $length) (i32.const 1)))
      (br $next))))
  (call $spend (local.get $length))
  (if (i32.or (i32.eq (i32.wrap_i64 (local.get $xs)) (global.get $LIST))
              (i32.eq (i32.wrap_i64 (local.get $xs)) (global.get $TABLE)))
    (then (return (global.get $FAILED))))
  (select (global.get $TRUE) (global.get $FALSE) (i64.eq (local.get $xs) (global.get $MUNIT))))

;; A record is (key, rest), and a key is (the number of its name, value).
;; This gives the first key with that name, or munit.
(func $key_named (param $record i64) (param $name i64) (result i64)
  (local $at i32) (local $count i32)
  (if (i64.eq (local.get $record) (global.get $MUNIT)) (then (return (local.get $record))))
  (loop $next
    (local.set $at (i32.wrap_i64 (i64.shr_u (local.get $record) (i64.const 32))))
    (if (i64.ne (i64.load (i32.load offset=4 (local.get $at))) (local.get $name)) (then
      (local.set $count (i32.add (local.get $count) (i32.const 1)))
      (br_if $next (i64.ne (local.tee $record (i64.load offset=8 (local.get $at)))
                           (global.get $MUNIT))))))
  (if (i32.gt_u (local.get $count) (i32.const 8)) (then (call $spend (local.get $count))))
  (select (local.get $record) (i64.load (local.get $at))
          (i64.eq (local.get $record) (global.get $MUNIT))))

(func (export "value") (param $record i64) (param $name i64) (result i64)
  (local $key i64)
  (local.set $key (call $key_named (local.get $record) (local.get $name)))
  (select (global.get $MUNIT) (call $second (local.get $key))
          (i64.eq (local.get $key) (global.get $MUNIT))))

;; Queues, as `QueueValue` in core/values.py has them. A queue is (front, (back, schedule)).
;; A stream is a list that may end in a rotation, (front, (back, done)), which has not run yet.

(func $rotate (param $front i64) (param $back i64) (param $done i64) (result i64)
  (if (i64.eq (local.get $front) (global.get $MUNIT))
    (then (return (call $pair (call $first (local.get $back)) (local.get $done)))))
  (call $pair (call $first (local.get $front))
    (call $make (global.get $ROTATION)
      (local.get $front) (call $pair (local.get $back) (local.get $done)))))

(func $tail (param $stream i64) (result i64)
  (local $rest i64) (local $back i64)
  (local.set $rest (call $second (local.get $stream)))
  (if (i32.eq (i32.wrap_i64 (local.get $rest)) (global.get $ROTATION)) (then
    (local.set $back (call $first (call $second (local.get $rest))))
    (local.set $rest (call $rotate
      (call $second (call $first (local.get $rest)))  ;; The schedule has run all of that front.
      (call $second (local.get $back))
      (call $pair (call $first (local.get $back)) (call $second (call $second (local.get $rest))))))
    (i64.store offset=8 (call $address (local.get $stream)) (local.get $rest))))
  (local.get $rest))

(func $balanced (param $front i64) (param $back i64) (param $schedule i64) (result i64)
  (if (i32.and (i64.ne (local.get $schedule) (global.get $MUNIT))
               (i64.ne (local.get $front) (global.get $MUNIT)))
    (then (local.set $schedule (call $tail (local.get $schedule))))
    (else
      (local.set $front (call $rotate (local.get $front) (local.get $back) (global.get $MUNIT)))
      (local.set $schedule (local.get $front))
      (local.set $back (global.get $MUNIT))))
  (call $make (global.get $QUEUE)
    (local.get $front) (call $pair (local.get $back) (local.get $schedule))))

(func $enqueue (export "enqueue") (param $x i64) (param $queue i64) (result i64)
  (if (i32.ne (i32.wrap_i64 (local.get $queue)) (global.get $QUEUE))
    (then (return (global.get $FAILED))))
  (call $balanced
    (call $first (local.get $queue))
    (call $pair (local.get $x) (call $first (call $second (local.get $queue))))
    (call $second (call $second (local.get $queue)))))

(func (export "queue") (param $x i64) (param $queue i64) (result i64)
  (if (i64.ne (local.get $queue) (global.get $MUNIT))
    (then (return (call $enqueue (local.get $x) (local.get $queue)))))
  (call $balanced
    (global.get $MUNIT) (call $pair (local.get $x) (global.get $MUNIT)) (global.get $MUNIT)))

(func (export "extract") (param $queue i64) (result i64)
  (if (i32.ne (i32.wrap_i64 (local.get $queue)) (global.get $QUEUE))
    (then (return (global.get $FAILED))))
  (call $first (call $first (local.get $queue))))

(func (export "dequeue") (param $queue i64) (result i64)
  (local $front i64) (local $back i64)
  (if (i32.ne (i32.wrap_i64 (local.get $queue)) (global.get $QUEUE))
    (then (return (global.get $FAILED))))
  (local.set $front (call $tail (call $first (local.get $queue))))
  (local.set $back (call $first (call $second (local.get $queue))))
  (if (i64.eq (i64.or (local.get $front) (local.get $back)) (global.get $MUNIT))
    (then (return (global.get $MUNIT))))
  (call $balanced
    (local.get $front) (local.get $back) (call $second (call $second (local.get $queue)))))
