package retime

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/moment"
)

func parseTrim(text string) (ends [2]moment.Moment, err error) {
	sides := strings.Split(text, ":")
	if len(sides) != 2 {
		return ends, errors.New("want START:END, such as 0.5s:2s, 12f: or :50%")
	}
	for i, side := range sides {
		if strings.TrimSpace(side) == "" {
			continue
		}
		if ends[i], err = moment.Parse(side); err != nil {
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
