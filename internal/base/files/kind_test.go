package files

import (
	"io/fs"
	"testing"
)

func TestOnlyAStreamIsWrittenStraightTo(t *testing.T) {
	for _, c := range []struct {
		name            string
		mode            fs.FileMode
		want            treatment
		plain, followed bool
	}{
		{"a file", 0o644, byRenaming, true, false},
		{"a OneDrive file or a junction", fs.ModeIrregular | 0o666, byRenaming, true, true},
		{"a OneDrive folder", fs.ModeIrregular | fs.ModeDir, refused, false, true},
		{"a link", fs.ModeSymlink, byRenaming, false, true},
		{"a pipe", fs.ModeNamedPipe, straight, false, false},
		{"a socket", fs.ModeSocket, straight, false, false},
		{"a terminal", fs.ModeDevice | fs.ModeCharDevice, straight, false, false},
	} {
		if got := treatmentOf(c.mode, true); got != c.want || IsPlain(c.mode) != c.plain || MayLead(c.mode) != c.followed {
			t.Errorf("%s: treatment %d, plain %t, followed %t; want %+v", c.name, got, IsPlain(c.mode), MayLead(c.mode), c)
		}
		if treatmentOf(c.mode, false) == straight {
			t.Errorf("%s is written through at a name that the user did not choose", c.name)
		}
	}
}
