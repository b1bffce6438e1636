package retime

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/maths/timebase"
)

func parseTrim(text string) (ends [2]timebase.Moment, err error) {
	sides := strings.Split(text, ":")
	if len(sides) != 2 {
		return ends, errors.New("want START:END, such as 0.5s:2s, 12f: or :50%")
	}
	for i, side := range sides {
		if strings.TrimSpace(side) == "" {
			continue
		}
		if ends[i], err = timebase.ParseMoment(side); err != nil {
			return ends, err
		}
	}
	if ends[0].Given() && ends[0].Unit == ends[1].Unit && ends[0].Value > ends[1].Value {
		return ends, errors.New("the start is after the end; to play backward, add --reverse")
	}
	return ends, nil
}

// parseCall splits "name(1,2)" into its name and numbers.
func parseCall(text string) (name string, args []float64, err error) {
	name, rest, open := strings.Cut(strings.TrimSpace(text), "(")
	name = strings.ToLower(strings.TrimSpace(name))
	if !open {
		return name, nil, nil
	}
	rest, closed := strings.CutSuffix(rest, ")")
	if !closed {
		return name, nil, errors.New("the closing bracket is missing")
	}
	for field := range strings.SplitSeq(rest, ",") {
		x, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || !finite(x) {
			return name, nil, fmt.Errorf("%q is not a number", strings.TrimSpace(field))
		}
		args = append(args, x)
	}
	return name, args, nil
}

// formatSeconds writes a time for a message.
func formatSeconds(t float64) string { return strconv.FormatFloat(t, 'g', 6, 64) + " s" }

// commaDoubt returns what to say of the first list of a flag that may have a decimal comma, or "".
func commaDoubt(flag string, lists []string) string {
	for _, list := range lists {
		if pointed, doubtful := timebase.Pointed(list); doubtful {
			return fmt.Sprintf("%s %s is read as the list %s; if a comma is a decimal one, write %s",
				flag, list, strings.ReplaceAll(list, ",", " and "), pointed)
		}
	}
	return ""
}

// withCommaDoubt adds to any error that a decimal comma may be its cause.
func withCommaDoubt(err error, flag string, lists []string) error {
	if doubt := commaDoubt(flag, lists); err != nil && doubt != "" {
		return fmt.Errorf("%w (%s)", err, doubt)
	}
	return err
}

// frameHint suggests the frame for a bare number, if that lies between two times.
func frameHint(m timebase.Moment, rate, from, to float64) string {
	frame, changed := m.AsFrame()
	t, err := frame.Seconds(to, rate)
	if near := timebase.Slack * to; !changed || err != nil || t < from-near || t > to+near {
		return ""
	}
	return "; a bare number is seconds, so for the frame write " + frame.Text
}

// trimHint suggests frames for the bare numbers of a trim, if the clip has them.
func (j *job) trimHint() string {
	start, startChanged := j.trim[0].AsFrame()
	end, endChanged := j.trim[1].AsFrame()
	whole := j.window.duration
	from, errFrom := start.Seconds(whole, j.rate)
	to, errTo := end.Seconds(whole, j.rate)
	if !end.Given() {
		to = whole
	}
	if !startChanged && !endChanged || errFrom != nil || errTo != nil || from > to || to > whole*(1+timebase.Slack) {
		return ""
	}
	return "; a bare number is seconds, so for frames write " + start.Text + ":" + end.Text
}
