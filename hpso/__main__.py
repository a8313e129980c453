from hpso.cli import main

main()
