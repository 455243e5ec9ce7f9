;; Arrays that change in place, while their older versions stay valid. quick/versions.py explains
;; how. The methods in lists.wat and tables.wat use them, and give $FAILED if they do not suit.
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
