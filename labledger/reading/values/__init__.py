"""The third step: from text to numbers and dates. The first two also ask it what looks like one."""
