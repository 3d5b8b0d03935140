# The searches are sums over long vectors, which the compiler vectorises only if it may reorder them.
search_c_args = cc.get_supported_arguments('-fassociative-math', '-fno-signed-zeros', '-fno-trapping-math')

foreach name : ['ratio', 'line', 'plane', 'projection']
  py.extension_module(
    name, name + '.pyx',
    cython_args: core_cython_args + ['--module-name', 'inroad._core.search.' + name],
    c_args: core_c_args + search_c_args, dependencies: core_dependencies, include_directories: core_includes,
    subdir: 'inroad/_core/search', install: true,
  )
endforeach
