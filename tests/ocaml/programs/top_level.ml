;; print_string "expressions ";;
let x = 2;;
x + 1;;
let y = x * 2 in print_int y;;
;;
if x = 2 then print_string " at" ;;
for _i = 1 to 2 do print_char ' ' done;;
let _ = print_string "the top"
let (a, b), [c] = (1, "b"), [3.]
let { contents = d } = ref 'd';;
print_int a; print_string b; print_float c; print_char d
