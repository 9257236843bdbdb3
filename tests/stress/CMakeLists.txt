# The seeded campaign. The tests run its first slice.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(stress ${sources})
branchwork_flags(stress)
branchwork_unite(stress)
set_source_files_properties(homotopy.cpp PROPERTIES COMPILE_OPTIONS -O3)
target_include_directories(stress PRIVATE ..)
target_link_libraries(stress PRIVATE bw_bb TBB::tbb Eigen3::Eigen)
add_test(NAME stress COMMAND stress --count 3000)
add_test(NAME stress_planted COMMAND stress --kind planted --count 1500)
# Planted models that once failed, by their seeds among the nonlinear ones.
foreach(fault a_conflict_of_rounding_is_no_proof:500395 the_search_for_any_point_stays_near:502870
    tangents_do_not_follow_rays_for_ever:503538 a_ray_moves_few_terms:515778
    cuts_at_one_assignment_give_way:602848 a_cycling_simplex_ends:602485
    a_domain_of_one_point_is_not_empty:610200 a_small_limit_on_risk_holds_relatively:505006)
  string(REPLACE ":" ";" fault ${fault})
  list(POP_FRONT fault name seed)
  add_test(NAME stress_${name} COMMAND stress --kind nonlinear --seed ${seed} --count 1)
endforeach()
add_test(NAME stress_restated COMMAND stress --kind restated --count 100)
set_tests_properties(stress_restated PROPERTIES SKIP_REGULAR_EXPRESSION "BRANCHWORK_MODELS is not set")
