# The program that scaling.py times. `./run reading` builds it.
add_executable(read_and_presolve EXCLUDE_FROM_ALL read_and_presolve.cpp)
branchwork_flags(read_and_presolve)
target_link_libraries(read_and_presolve PRIVATE bw_lp)
