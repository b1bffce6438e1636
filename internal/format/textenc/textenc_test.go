package textenc

import (
	"encoding/binary"
	"testing"
	"unicode/utf16"
)

func TestNarrowReadsWideText(t *testing.T) {
	const want = "ROOT Hüfte 腰 🦴"
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, mark := range []string{"", "\ufeff"} {
			runes := []rune(mark + want)
			for _, units := range []any{utf16.Encode(runes), runes} {
				data, err := binary.Append(nil, order, units)
				if err != nil {
					t.Fatal(err)
				}
				if got, converted := Narrow(data); string(got) != want || !converted {
					t.Errorf("%v %T, mark %q: got %q, %v", order, units, mark, got, converted)
				}
			}
		}
	}
}

func TestNarrowLeavesOtherBytes(t *testing.T) {
	for data, want := range map[string]string{"": "", "{}": "{}", "\ufeffROOT": "ROOT", "H\xfcfte": "H\xfcfte"} {
		if got, converted := Narrow([]byte(data)); string(got) != want || converted {
			t.Errorf("Narrow(%q) = %q, %v", data, got, converted)
		}
	}
}

func TestLegible(t *testing.T) {
	for text, want := range map[string]string{"Hüfte": "Hüfte", "H\xfcfte \x80": "Hüfte €"} {
		if got := Legible(text); got != want {
			t.Errorf("Legible(%q) = %q, want %q", text, got, want)
		}
	}
}
