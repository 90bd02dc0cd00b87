find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)

# All of the program but main(), so that the tests can call it.
file(GLOB sources CONFIGURE_DEPENDS io/*.cpp engine/*.cpp claims/*.cpp commands/*.cpp)
add_library(balfem_commands STATIC ${sources})
target_include_directories(balfem_commands PUBLIC .)
target_link_libraries(balfem_commands
  PUBLIC balfem fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE CLI11::CLI11 TBB::tbb tomlplusplus::tomlplusplus)
balfem_compile_by_folder(balfem_commands)

function(balfem_add_program target with_mpi)
  add_executable(${target} ${PROJECT_SOURCE_DIR}/verify/main.cpp)
  target_link_libraries(${target} PRIVATE balfem_commands)
  if(with_mpi)
    find_package(MPI REQUIRED COMPONENTS C)
    target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/verify/mpi/mpi_cluster.cpp)
    target_compile_definitions(${target} PRIVATE BALFEM_WITH_MPI)
    target_link_libraries(${target} PRIVATE MPI::MPI_C)
  endif()
endfunction()

balfem_add_program(balfem_program ${BALFEM_MPI})
set_target_properties(balfem_program PROPERTIES
  OUTPUT_NAME balfem RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS balfem_program)
