dibit_room(layer3 USES base layer2 LIBRARIES OpenSSL::Crypto)
