# The fuzzer of the readers, for Clang with the sanitizers. `./run fuzz` builds and runs it.
add_executable(fuzz_readers fuzz_readers.cpp)
branchwork_flags(fuzz_readers)
target_include_directories(fuzz_readers PRIVATE ..)
target_link_libraries(fuzz_readers PRIVATE bw_bb TBB::tbb -fsanitize=fuzzer)

# Only the readers report their coverage, so the fuzzer does not wander off into the solvers.
foreach(pattern core/io/* core/model core/option_table core/expression_node nlp/ampl/* nlp/expressions/polynomials
    lp/basis_file lp/presolve/postsolve_bytes bb/read_model bb/search/checkpoint bb/search/packing
    bb/mip/persistence bb/mip/saved_checks bb/mip/tree/saved_nodes bb/bench/references)
  file(GLOB sources ${PROJECT_SOURCE_DIR}/${pattern}.cpp)
  set_property(SOURCE ${sources} TARGET_DIRECTORY bw_core bw_lp bw_nlp bw_search bw_bb
    APPEND PROPERTY COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endforeach()
# Tracing each comparison in the search for the nearest option would take all the time.
set_property(SOURCE ${PROJECT_SOURCE_DIR}/core/option_table.cpp TARGET_DIRECTORY bw_core
  APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
