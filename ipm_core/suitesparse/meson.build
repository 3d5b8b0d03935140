# SuiteSparse 7 ships a pkg-config file. SuiteSparse 5 has none and keeps its headers in suitesparse/.
cholmod = dependency('CHOLMOD', method: 'pkg-config', required: false)
if not cholmod.found()
  foreach prefix : ['/usr', '/usr/local', '/opt/homebrew']
    headers = prefix / 'include/suitesparse'
    if not cholmod.found() and import('fs').exists(headers / 'cholmod.h')
      library = cc.find_library('cholmod', dirs: prefix == '/usr' ? [] : [prefix / 'lib'], required: false)
      if library.found()
        cholmod = declare_dependency(dependencies: library, compile_args: ['-I' + headers])
      endif
    endif
  endforeach
endif
if not cholmod.found()
  error('Inroad needs CHOLMOD from SuiteSparse. Install it with "apt-get install libsuitesparse-dev" ' +
        '(Debian, Ubuntu), "dnf install suitesparse-devel" (Fedora) or "brew install suite-sparse" (macOS).')
endif
