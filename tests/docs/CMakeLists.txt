# The manual's links and code. The test compiles the code itself, against the shared library in this build.
if(NOT BUILD_SHARED_LIBS OR CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
  return()
endif()
function(snippet_command language compiler target)
  set(folders "$<TARGET_PROPERTY:${target},INTERFACE_INCLUDE_DIRECTORIES>")
  list(JOIN ARGN " " flags)
  list(APPEND environment "BRANCHWORK_SNIPPETS_${language}='${compiler}' '-I$<JOIN:${folders},' '-I>' SOURCE \
-Wall -Werror -Wno-unused ${flags} '$<TARGET_FILE:branchwork>' '-Wl,-rpath,$<TARGET_FILE_DIR:branchwork>' -lm")
  set(environment "${environment}" PARENT_SCOPE)
endfunction()

snippet_command(CPP ${CMAKE_CXX_COMPILER} branchwork -std=c++20 "-I'${PROJECT_SOURCE_DIR}/examples'"
  "-isystem '$<JOIN:$<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>,' -isystem '>'")
if(CMAKE_C_COMPILER)
  snippet_command(C ${CMAKE_C_COMPILER} branchwork -std=c99)
endif()
if(TARGET branchwork_fortran)
  snippet_command(FORTRAN ${CMAKE_Fortran_COMPILER} branchwork_fortran -Wno-unused-dummy-argument
    "'$<TARGET_FILE:branchwork_fortran>'")
endif()
set(python env python3)
if(TARGET branchwork_python)
  set(python ${Python_EXECUTABLE})
  list(APPEND environment BRANCHWORK_SNIPPETS_PYTHON=1 PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endif()

add_test(NAME docs COMMAND ${python} -B -m pytest -q ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(docs PROPERTIES ENVIRONMENT "${environment}"
  ENVIRONMENT_MODIFICATION PATH=path_list_prepend:${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
