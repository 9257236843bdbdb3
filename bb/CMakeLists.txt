add_subdirectory(search)
# nauty's header defines many short macros, which must not reach the other files of a unit.
set_source_files_properties(mip/symmetry/automorphisms.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set(optional_libraries "")
if(Nauty_FOUND)
  set(optional_libraries Nauty::Nauty)
  set_source_files_properties(mip/symmetry/automorphisms.cpp PROPERTIES COMPILE_DEFINITIONS BRANCHWORK_HAS_NAUTY)
endif()
branchwork_layer(bb EXCLUDE "^(search|mpi)/" USES nlp search LIBRARIES TBB::tbb Eigen3::Eigen Boost::boost
  nlohmann_json::nlohmann_json ${optional_libraries})
