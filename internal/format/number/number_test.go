package number

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

// samples returns edge cases, near ties, and numbers of many sizes.
func samples() []float64 {
	xs := []float64{0, math.Copysign(0, -1), 0.5, 1.5, -2.5, -1e-12, 100, 0.9999999999, 1e12, 1<<53 + 2, 5e-324, math.MaxFloat64}
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		xs = append(xs, random.NormFloat64()*math.Pow10(random.IntN(30)-12), (float64(random.IntN(1e6))+0.5)/math.Pow10(random.IntN(10)))
	}
	return xs
}

func TestScanAgreesWithStrconv(t *testing.T) {
	tokens := []string{".5", "5.", "-.5", "+1", "007", "1E3", "1,5", "-1,5e2", "999999999999999", "9007199254740993", "18446744073709551617"}
	for i, x := range samples() {
		tokens = append(tokens, strconv.FormatFloat(x, 'f', i%17, 64), strconv.FormatFloat(x, 'g', -1, 64))
	}
	for _, token := range tokens {
		want, _ := strconv.ParseFloat(strings.Replace(token, ",", ".", 1), 64)
		for _, after := range []string{"", "\r\n7"} {
			got, end, ok := Scan([]byte("7 "+token+after), 2)
			if !ok || math.Float64bits(got) != math.Float64bits(want) || end != 2+len(token) {
				t.Fatalf("Scan(%q) = %v, %d, %v; want %v", token+after, got, end, ok, want)
			}
		}
	}
}

func TestScanRefusesAllButFiniteDecimals(t *testing.T) {
	for _, token := range []string{"", "-", ".", "--1", "1.2.3", "1,2,3", "1e", "1e999", "NaN", "inf", "0x10", "1_000", "12cm", "1.#QNAN"} {
		if got, _, ok := Scan([]byte(token), 0); ok {
			t.Errorf("Scan(%q) = %v, want a refusal", token, got)
		}
	}
}

func TestAppendFixedAgreesWithStrconv(t *testing.T) {
	for _, x := range samples() {
		for decimals := range 10 {
			whole, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', decimals, 64), ".")
			want := strings.TrimSuffix(whole+"."+strings.TrimRight(fraction, "0"), ".")
			if want == "-0" {
				want = "0"
			}
			if got := string(AppendFixed([]byte("10 "), x, decimals)); got != "10 "+want {
				t.Fatalf("AppendFixed(%v, %d) gives %q, want %q", x, decimals, got, "10 "+want)
			}
		}
	}
}

func TestAppendFloat32IsShortAndPlain(t *testing.T) {
	for want, x := range map[string]float64{"0": math.Copysign(0, -1), "0.1": 0.1, "-0.0000001": -1e-7, "10000000000": 1e10} {
		if got := string(AppendFloat32(nil, float32(x))); got != want {
			t.Errorf("AppendFloat32(%v) = %s, want %s", x, got, want)
		}
	}
}

func TestAppendPointedChangesOnlyTheComma(t *testing.T) {
	for _, token := range []string{"", "7", "-1,5", ",5", "-12.3456", "-12,3456", "+1,5E-3", "1234567,", "-123,45678"} {
		for _, room := range []int{0, 16} {
			text := []byte(token + " 9,9 9,9 9")
			got := AppendPointed(append(make([]byte, 0, room), "1, "...), text[:len(token):len(token)+min(room, 10)])
			if want := "1, " + strings.Replace(token, ",", ".", 1); string(got) != want || string(text) != token+" 9,9 9,9 9" {
				t.Errorf("AppendPointed(%q) gives %q and leaves %q, want %q", token, got, text, want)
			}
		}
	}
}

func TestAppendFixedWritesEveryGroupOfFourDigits(t *testing.T) {
	for n := range 10000 {
		x := float64(n*10000+9999-n) / 1e5
		if got, want := string(AppendFixed(nil, -x, 5)), strconv.FormatFloat(-x, 'f', -1, 64); got != want {
			t.Fatalf("AppendFixed(%v, 5) gives %q", -x, got)
		}
	}
}
