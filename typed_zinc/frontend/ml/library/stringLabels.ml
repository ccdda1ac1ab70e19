include String

let init count ~f = String.init count f
let concat ~sep texts = String.concat sep texts
let sub text ~pos ~len = String.sub text pos len
let split_on_char ~sep text = String.split_on_char sep text
let map ~f text = String.map f text
let mapi ~f text = String.mapi f text
let fold_left ~f ~init text = String.fold_left f init text
let fold_right ~f text ~init = String.fold_right f text init
let for_all ~f text = String.for_all f text
let exists ~f text = String.exists f text
let iter ~f text = String.iter f text
let iteri ~f text = String.iteri f text
let blit ~src ~src_pos ~dst ~dst_pos ~len = String.blit src src_pos dst dst_pos len
let fill b ~pos ~len c = String.fill b pos len c
let unsafe_blit ~src ~src_pos ~dst ~dst_pos ~len = String.unsafe_blit src src_pos dst dst_pos len
let unsafe_fill b ~pos ~len c = String.unsafe_fill b pos len c
