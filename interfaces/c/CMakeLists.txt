# The C functions are part of the one library.
branchwork_layer(c USES bb)
configure_file(version.h.in include/branchwork/version.h)
target_include_directories(bw_c PUBLIC ${CMAKE_CURRENT_BINARY_DIR}/include)
