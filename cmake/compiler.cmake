# Language level, optimisation, warnings, and the rule that makes each folder a library.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  add_compile_options(-Wno-restrict)  # GCC 12 sees an overlap in every "text" + std::string
endif()
if(RBC_WERROR)
  add_compile_options(-Werror)
endif()

if(RBC_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -g1 -O1 -UNDEBUG -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

# rbc_library(NAME SOURCE...) makes the target rbc_NAME, also known as rbc::NAME.
function(rbc_library name)
  add_library(rbc_${name} STATIC ${ARGN})
  add_library(rbc::${name} ALIAS rbc_${name})
  set_target_properties(rbc_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_compile_features(rbc_${name} PUBLIC cxx_std_20)
  target_include_directories(rbc_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
endfunction()

# rbc_vectorise(TARGET) compiles a target that holds vector kernels. Such a target never includes
# Eigen, whose alignment depends on these flags, and its public headers hold no vector type.
function(rbc_vectorise target)
  target_compile_options(${target} PRIVATE -ffp-contract=fast -fno-math-errno -fno-signed-zeros)
  if(RBC_NATIVE)
    target_compile_options(${target} PRIVATE -march=native)
  endif()
endfunction()
