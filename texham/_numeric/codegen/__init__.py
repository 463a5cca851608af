"""Writing LLVM code from Python, and compiling it."""
