let text = Buffer.create 1 and queue = Queue.create () and stack = Stack.create ()
let () = String.iter (fun c -> Queue.add c queue; Stack.push c stack) "abc"
let () = while not (Queue.is_empty queue) do Buffer.add_char text (Queue.pop queue) done
let () = try while true do Buffer.add_char text (Stack.pop stack) done with Stack.Empty -> ()
let bytes = Bytes.of_string (Buffer.contents text)
let before = Bytes.to_string bytes
let () = Bytes.set bytes 0 'X'; print_string before; print_string (Bytes.to_string bytes)
