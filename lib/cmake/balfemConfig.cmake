include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/balfemTargets.cmake)

# The numerics alone need none of the verifier's dependencies.
set(balfem_verify_FOUND FALSE)
if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/balfemVerifyTargets.cmake)
  include(${CMAKE_CURRENT_LIST_DIR}/VerifyDependencies.cmake)
  if(balfem_verify_dependencies_found)
    include(${CMAKE_CURRENT_LIST_DIR}/balfemVerifyTargets.cmake)
    set(balfem_verify_FOUND TRUE)
  endif()
endif()
if(balfem_FIND_REQUIRED_verify AND NOT balfem_verify_FOUND)
  set(balfem_FOUND FALSE)
  set(balfem_NOT_FOUND_MESSAGE
    "balfem::verify is not installed, or one of fmt, nlohmann JSON, oneTBB and toml++ is missing")
endif()
