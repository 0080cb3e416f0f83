#pragma once

/// Compiles a function for plain x86-64 and for AVX2, and picks one when the program starts.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define DIBIT_VECTORISED __attribute__((target_clones("default", "arch=x86-64-v3")))
#else
#define DIBIT_VECTORISED
#endif
