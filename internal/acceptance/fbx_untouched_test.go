package acceptance

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const fbxRanges = `Objects/AnimationStack/Properties70(/(Local|Reference)(Start|Stop))?|Takes/Take/(Local|Reference)Time|GlobalSettings/Properties70/TimeSpan(Start|Stop)`

var (
	freeUnderScale = regexp.MustCompile(`^/(` + fbxRanges + `|Objects/AnimationCurve/Key(Time|Attr.*))$`)
	freeUnderMap   = regexp.MustCompile(`^/(` + fbxRanges + `|Objects/AnimationCurve/(Key.*|P.*-Extrapolation))$`)
	freeUnderRate  = regexp.MustCompile(freeUnderMap.String() + `|^/GlobalSettings/Properties70/(TimeMode|CustomFrameRate)$`)
)

func checkFBXRecords(t *testing.T, before, after *fbxRecord, takes []fbxRetime) {
	t.Helper()
	r, free := takes[0].request, freeUnderMap
	if r.onlyScales() {
		free = freeUnderScale
	} else if r.fps != 0 {
		free = freeUnderRate
	}
	if err := after.differenceFrom(before, "", free); err != nil {
		t.Fatal(err)
	}
	curves := after.child("Objects").all("AnimationCurve")
	for i, want := range before.child("Objects").all("AnimationCurve") {
		// A bias beyond 500 is a slope, which no longer fits once time is scaled.
		if got := curves[i].keyFlags(); r.onlyScales() && !nameHas(takes[0].source.path, "large_bias") && !slices.Equal(got, want.keyFlags()) {
			t.Fatalf("curve %s has the flags %v, want %v", want.values[0], got, want.keyFlags())
		}
	}
	for _, o := range takes {
		o.checkRanges(t, takeRanges(before, o.stated.Name), takeRanges(after, o.stated.Name), len(takes) == 1)
	}
}

// takeRanges returns a take's range as each place in the file has it.
func takeRanges(top *fbxRecord, name string) map[string][2]float64 {
	ranges := map[string][2]float64{"TimeSpan": top.child("GlobalSettings").seconds("TimeSpanStart", "TimeSpanStop")}
	for _, stack := range top.child("Objects").all("AnimationStack") {
		if stack.values[1] == "AnimStack::"+name || stack.values[1] == name+"\x00\x01AnimStack" {
			ranges["Local"], ranges["Reference"] = stack.seconds("LocalStart", "LocalStop"), stack.seconds("ReferenceStart", "ReferenceStop")
		}
	}
	for _, take := range top.child("Takes").all("Take") {
		for _, place := range take.children {
			if take.values[0] == name && strings.HasSuffix(place.name, "Time") {
				ranges[place.name] = [2]float64{tickSeconds(place.values[0]), tickSeconds(place.values[1])}
			}
		}
	}
	return ranges
}

func (o fbxRetime) checkRanges(t *testing.T, before, after map[string][2]float64, alone bool) {
	t.Helper()
	old := [2]float64{o.stated.Start, o.stated.Start + o.stated.Duration}
	first, last := o.source.Takes[o.index].keySpan()
	if !sameSpan(old, before["Local"]) && !sameSpan(old, [2]float64{first, last}) {
		t.Errorf("take %q spans %.9g, want its range %.9g or its keys' %.9g to %.9g", o.stated.Name, old, before["Local"], first, last)
	}
	want := [2]float64{o.stated.Start, o.stated.Start + o.m.duration}
	for place, span := range before {
		held := sameSpan(span, old) && (alone || place != "TimeSpan") || strings.HasPrefix(place, "Local")
		if held && !sameSpan(after[place], want) {
			t.Errorf("take %q: %s went from %.9g to %.9g, want %.9g", o.stated.Name, place, span, after[place], want)
		}
	}
}

func sameSpan(a, b [2]float64) bool {
	return largestGap(a[:], b[:]) <= timeSlack*max(1, math.Abs(b[1]))
}
