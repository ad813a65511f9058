"""The kernel of generated Python. It mirrors src/kernel, where the comments explain the method.

A generated file holds what follows the line `# Kernel` in `common` and in one of the other two modules.
"""
