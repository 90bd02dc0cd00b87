# `cpack` in the build folder makes a Debian package of what `cmake --install` installs.
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs proofs-notes DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The balfem maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "libboost-dev, libeigen3-dev, libmpfr-dev, libflint-dev (>= 3) | libflint-arb-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
  "libfmt-dev, libtbb-dev, libtomlplusplus-dev, nlohmann-json3-dev")
include(CPack)
