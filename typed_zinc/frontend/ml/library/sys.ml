let word_size = 64
let int_size = 63
let max_array_length = (1 lsl 54) - 1
let max_string_length = (1 lsl 57) - 9
let interactive = ref false
external opaque_identity : 'a -> 'a = "%identity"
