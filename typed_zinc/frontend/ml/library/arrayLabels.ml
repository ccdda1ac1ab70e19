include Array

let init count ~f = Array.init count f
let make_matrix ~dimx ~dimy x = Array.make_matrix dimx dimy x
let create_matrix ~dimx ~dimy x = Array.create_matrix dimx dimy x
let sub items ~pos ~len = Array.sub items pos len
let fill items ~pos ~len x = Array.fill items pos len x
let blit ~src ~src_pos ~dst ~dst_pos ~len = Array.blit src src_pos dst dst_pos len
let iter ~f items = Array.iter f items
let iteri ~f items = Array.iteri f items
let map ~f items = Array.map f items
let mapi ~f items = Array.mapi f items
let fold_left ~f ~init items = Array.fold_left f init items
let fold_left_map ~f ~init items = Array.fold_left_map f init items
let fold_right ~f items ~init = Array.fold_right f items init
let iter2 ~f a b = Array.iter2 f a b
let map2 ~f a b = Array.map2 f a b
let for_all ~f items = Array.for_all f items
let exists ~f items = Array.exists f items
let for_all2 ~f a b = Array.for_all2 f a b
let exists2 ~f a b = Array.exists2 f a b
let mem x ~set = Array.mem x set
let memq x ~set = Array.memq x set
let find_opt ~f items = Array.find_opt f items
let find_map ~f items = Array.find_map f items
let sort ~cmp items = Array.sort cmp items
let stable_sort ~cmp items = Array.stable_sort cmp items
let fast_sort ~cmp items = Array.fast_sort cmp items
