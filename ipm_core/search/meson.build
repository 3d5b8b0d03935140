# The compiler vectorises sums and maxima only if it may reorder them and assume finite numbers.
sweeps = static_library('sweeps', 'sweeps.c', c_args: core_c_args + vector_c_args, gnu_symbol_visibility: 'hidden')

foreach name : ['ratio', 'line', 'plane', 'projection', 'estimate']
  py.extension_module(
    name, name + '.pyx',
    cython_args: core_cython_args + ['--module-name', 'inroad._core.search.' + name],
    c_args: core_c_args, dependencies: core_dependencies, link_with: sweeps, include_directories: core_includes,
    subdir: 'inroad/_core/search', install: true,
  )
endforeach
