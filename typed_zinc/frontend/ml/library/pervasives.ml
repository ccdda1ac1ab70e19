include Stdlib

exception Exit
