from tribrach_host.cli import main

main()
