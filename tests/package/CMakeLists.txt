# A user's project. With BALFEM_GIT_URL it fetches balfem; otherwise it finds an installed one.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

if(BALFEM_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(balfem GIT_REPOSITORY ${BALFEM_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(balfem)
else()
  find_package(balfem 1.0 REQUIRED COMPONENTS verify)
  add_executable(check_estimate check_estimate.cpp)
  target_link_libraries(check_estimate PRIVATE balfem::verify)
endif()

add_executable(consumer certified_reference.cpp)
target_link_libraries(consumer PRIVATE balfem::balfem)
