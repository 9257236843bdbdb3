# Runs PROGRAM, which must succeed and print the text of each "// Prints:" comment in SOURCE.
# A "// Test arguments:" comment gives its arguments.
file(STRINGS ${SOURCE} arguments REGEX "^// Test arguments: " ENCODING UTF-8)
string(REPLACE "// Test arguments: " "" arguments "${arguments}")
separate_arguments(arguments)
execute_process(COMMAND ${PROGRAM} ${arguments}
  OUTPUT_VARIABLE output ECHO_OUTPUT_VARIABLE COMMAND_ERROR_IS_FATAL ANY)
file(STRINGS ${SOURCE} promises REGEX "^(//|!) Prints: " ENCODING UTF-8)
foreach(promise ${promises})
  string(REGEX REPLACE "^(//|!) Prints: " "" text "${promise}")
  string(FIND "${output}" "${text}" place)
  if(place LESS 0)
    message(FATAL_ERROR "The output lacks \"${text}\"")
  endif()
endforeach()
