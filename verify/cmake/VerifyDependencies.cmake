# Finds what balfem::verify needs, both for its build and for find_package(balfem).
set(balfem_verify_dependencies_found TRUE)
foreach(balfem_package fmt nlohmann_json TBB tomlplusplus)
  find_package(${balfem_package} QUIET)
  if(NOT ${balfem_package}_FOUND)
    set(balfem_verify_dependencies_found FALSE)
  endif()
endforeach()
