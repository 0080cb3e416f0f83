dibit_room(core USES base LIBRARIES nlohmann_json::nlohmann_json PkgConfig::toml Threads::Threads)
