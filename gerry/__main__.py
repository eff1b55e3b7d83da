from gerry.cli import main

main()
