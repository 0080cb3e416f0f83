# Three components: the command line, the panel, and what a lab needs to add cases of its own.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(packaging ${PROJECT_SOURCE_DIR}/packaging)
set(data ${CMAKE_INSTALL_DATADIR})

# Debian wants a manual page compressed.
function(dibit_manual_page name component)
  add_custom_command(OUTPUT ${name}.1.gz ${ARGN} COMMAND gzip -9nf ${name}.1 VERBATIM)
  add_custom_target(${name}-manual-page ALL DEPENDS ${name}.1.gz)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1
    COMPONENT ${component})
endfunction()

install(TARGETS dibit COMPONENT cli)
install(TARGETS dibit_uhd dibit_link DESTINATION lib/dibit COMPONENT cli)
target_link_options(dibit_radio INTERFACE
  $<INSTALL_INTERFACE:LINKER:-rpath,$<INSTALL_PREFIX>/lib/dibit>)
dibit_manual_page(dibit cli COMMAND dibit --manual-page > dibit.1 DEPENDS dibit)
install(FILES ${packaging}/completion.bash RENAME dibit
  DESTINATION ${data}/bash-completion/completions COMPONENT cli)
install(FILES README.md ${packaging}/copyright TYPE DOC COMPONENT cli)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS COMPONENT cli
  PATTERN __pycache__ EXCLUDE)
if(TARGET firmware)
  install(FILES ${PROJECT_BINARY_DIR}/firmware/fixture.bin DESTINATION ${data}/dibit COMPONENT cli)
endif()

if(TARGET dibit-panel)
  install(TARGETS dibit-panel COMPONENT panel)
  dibit_manual_page(dibit-panel panel COMMAND cp ${packaging}/dibit-panel.1 .
    DEPENDS ${packaging}/dibit-panel.1)
  install(FILES ${packaging}/dibit-panel.desktop DESTINATION ${data}/applications COMPONENT panel)
  install(FILES ${packaging}/dibit.svg DESTINATION ${data}/icons/hicolor/scalable/apps
    COMPONENT panel)
  install(FILES ${packaging}/copyright DESTINATION ${data}/doc/dibit-panel COMPONENT panel)
endif()

get_property(rooms GLOBAL PROPERTY DIBIT_ROOMS)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/dibit)
foreach(room ${rooms})
  install(TARGETS dibit_${room} EXPORT dibit-targets COMPONENT dev
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/dibit)
endforeach()
install(DIRECTORY ${rooms} firmware DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/dibit COMPONENT dev
  FILES_MATCHING PATTERN *.hpp PATTERN lm3s6965 EXCLUDE)
install(EXPORT dibit-targets NAMESPACE dibit:: DESTINATION ${package_folder} COMPONENT dev)
write_basic_package_version_file(dibit-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${packaging}/dibit-config.cmake ${PROJECT_BINARY_DIR}/dibit-config-version.cmake
  cmake/dependencies.cmake DESTINATION ${package_folder} COMPONENT dev)
install(FILES ${packaging}/copyright DESTINATION ${data}/doc/dibit-dev COMPONENT dev)
