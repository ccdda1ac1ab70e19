"""The order in which OCaml lists the members of the standard modules that programs extend.

It shows only when `check` spells out such a module, as after `include List`. A value that OCaml
declares as `external` has its primitive after `=`.
"""

from typing import Final

LISTED: Final = {
    "Array": """
        t length=%array_length get=%array_safe_get set=%array_safe_set make=caml_make_vect
        create=caml_make_vect create_float=caml_make_float_vect make_float init make_matrix
        create_matrix append concat sub copy fill blit to_list of_list iter iteri map mapi
        fold_left fold_left_map fold_right iter2 map2 for_all exists for_all2 exists2 mem memq
        find_opt find_map split combine sort stable_sort fast_sort to_seq to_seqi of_seq
        unsafe_get=%array_unsafe_get unsafe_set=%array_unsafe_set Floatarray""",
    "Buffer": """
        t create contents to_bytes sub blit nth length clear reset output_buffer truncate
        add_char add_utf_8_uchar add_utf_16le_uchar add_utf_16be_uchar add_string add_bytes
        add_substring add_subbytes add_substitute add_buffer add_channel to_seq to_seqi add_seq
        of_seq add_uint8 add_int8 add_uint16_ne add_uint16_be add_uint16_le add_int16_ne
        add_int16_be add_int16_le add_int32_ne add_int32_be add_int32_le add_int64_ne
        add_int64_be add_int64_le""",
    "Char": """
        code=%identity chr escaped lowercase uppercase lowercase_ascii uppercase_ascii t compare
        equal unsafe_chr=%identity""",
    "Hashtbl": """
        t create clear reset copy add find find_opt find_all mem remove replace iter
        filter_map_inplace fold length randomize is_randomized rebuild statistics stats to_seq
        to_seq_keys to_seq_values add_seq replace_seq of_seq HashedType S Make SeededHashedType
        SeededS MakeSeeded hash seeded_hash hash_param seeded_hash_param""",
    "Int": """
        t zero one minus_one neg=%negint add=%addint sub=%subint mul=%mulint div=%divint
        rem=%modint succ=%succint pred=%predint abs max_int min_int logand=%andint logor=%orint
        logxor=%xorint lognot shift_left=%lslint shift_right=%asrint shift_right_logical=%lsrint
        equal compare min max to_float=%floatofint of_float=%intoffloat to_string""",
    "List": """
        t length compare_lengths compare_length_with cons hd tl nth nth_opt rev init append
        rev_append concat flatten equal compare iter iteri map mapi rev_map filter_map
        concat_map fold_left_map fold_left fold_right iter2 map2 rev_map2 fold_left2 fold_right2
        for_all exists for_all2 exists2 mem memq find find_opt find_map filter find_all filteri
        partition partition_map assoc assoc_opt assq assq_opt mem_assoc mem_assq remove_assoc
        remove_assq split combine sort stable_sort fast_sort sort_uniq merge to_seq of_seq""",
    "Option": """
        t none some value get bind join map fold iter is_none is_some equal compare to_result
        to_list to_seq""",
    "Queue": """
        t Empty create add push take take_opt pop peek peek_opt top clear copy is_empty length
        iter fold transfer to_seq add_seq of_seq""",
    "Result": """
        t ok error value get_ok get_error bind join map map_error fold iter iter_error is_ok
        is_error equal compare to_option to_list to_seq""",
    "Seq": """
        t empty return cons append map filter filter_map concat flat_map concat_map fold_left
        iter unfold""",
    "Stack": """
        t Empty create push pop pop_opt top top_opt clear copy is_empty length iter fold to_seq
        add_seq of_seq""",
    "String": """
        t make init empty of_bytes to_bytes length=%string_length get=%string_safe_get concat
        cat equal compare starts_with ends_with contains_from rcontains_from contains sub
        split_on_char map mapi fold_left fold_right for_all exists trim escaped uppercase_ascii
        lowercase_ascii capitalize_ascii uncapitalize_ascii iter iteri index_from index_from_opt
        rindex_from rindex_from_opt index index_opt rindex rindex_opt to_seq to_seqi of_seq
        create=caml_create_string set=%string_safe_set blit copy fill uppercase lowercase
        capitalize uncapitalize get_uint8 get_int8 get_uint16_ne get_uint16_be get_uint16_le
        get_int16_ne get_int16_be get_int16_le get_int32_ne get_int32_be get_int32_le
        get_int64_ne get_int64_be get_int64_le unsafe_get=%string_unsafe_get
        unsafe_set=%string_unsafe_set unsafe_blit=caml_blit_string unsafe_fill=caml_fill_string""",
}
