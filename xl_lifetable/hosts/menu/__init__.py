"""The Life tables menu, for any host.

commands      each is declared once; the menu, the ribbon and the manual follow from that
replies       what a command asks a host to do
context       what a command is given, and how it asks a question
conversation  one run of a command, from the click to the last reply

The other files hold the commands themselves. Like every door, they only ask and show.
"""
