find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

# The binary module of the Python package, which setup.py copies from ${PROJECT_BINARY_DIR}/python.
file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
pybind11_add_module(balfem_python NO_EXTRAS ${sources})
target_link_libraries(balfem_python PRIVATE balfem::verify)
# The work is done in the libraries, so the bindings are only built to compile soon.
target_compile_options(balfem_python PRIVATE -O1)
set_target_properties(balfem_python PROPERTIES
  OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python)
balfem_compile_by_folder(balfem_python)
