dibit_room(base)
set_source_files_properties(version.cpp PROPERTIES
  COMPILE_DEFINITIONS DIBIT_VERSION="${PROJECT_VERSION}")
