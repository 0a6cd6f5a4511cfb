from xl_lifetable.cli import main

if __name__ == "__main__":
    main(prog_name="xl-lifetable")
