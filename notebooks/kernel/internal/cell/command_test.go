package cell

import "testing"

func TestCommand(t *testing.T) {
	for code, want := range map[string][3]string{
		"a\n  !ls -l\nb":            {"a\n", "ls -l", "\n\nb"},
		"!a \\\n b\nc":              {"", "a  b", "\n\nc"},
		"!done\n!ls":                {"!done\n", "ls", "\n\n"},
		"s := `\n!text\n`":          {"s := `\n!text\n`"},
		"if a &&\n!b {\nf(\n!c)\n}": {"if a &&\n!b {\nf(\n!c)\n}"},
		"/*\n!text\n*/":             {"/*\n!text\n*/"},
	} {
		before, command, rest, found := Command(code, func(_, line string) bool { return line == "done" })
		if got := [3]string{before, command, rest}; got != want || found != (want[1] != "") {
			t.Errorf("%q gave %q", code, got)
		}
	}
}
