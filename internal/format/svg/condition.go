package svg

import (
	"slices"
	"strings"
)

// A verdict says whether a condition holds. The middle two are guesses, for what
// depends on the viewer. The lesser of two is their "and", and the greater their "or".
type verdict int

const (
	never verdict = iota
	unlikely
	likely
	surely
)

func (v verdict) not() verdict { return surely - v }

func verdictOf(holds bool) verdict {
	if holds {
		return surely
	}
	return never
}

func mediaVerdict(queries string) verdict {
	v := verdictOf(strings.TrimSpace(queries) == "")
	for _, query := range splitOutside(queries, ",") {
		v = max(v, conditionVerdict(query, featureVerdict, 0))
	}
	return v
}

// conditionVerdict works out media types and bracketed tests, joined by not, and, or.
func conditionVerdict(text string, test func(name, value string) verdict, depth int) verdict {
	if depth > mostNesting {
		return unlikely
	}
	v, either, negated := surely, false, false
	for _, word := range splitOutside(text, cssSpace) {
		term := never
		switch {
		case word == "not":
			negated = true
			continue
		case word == "and" || word == "or" || word == "only":
			either = word == "or"
			continue
		case word == "all" || word == "screen":
			term = surely
		case word[0] == '(':
			inside, _ := bracketed(word)
			if inside = strings.TrimSpace(inside); strings.HasPrefix(inside, "(") || strings.HasPrefix(inside, "not ") {
				term = conditionVerdict(inside, test, depth+1)
			} else {
				name, value, _ := strings.Cut(inside, ":")
				term = test(strings.TrimSpace(name), strings.TrimSpace(value))
			}
		case strings.Contains(word, "("):
			term = likely
		}
		if either {
			v = max(v, term)
		} else {
			v = min(v, term)
		}
	}
	if negated {
		return v.not()
	}
	return v
}

// featureVerdict guesses at a large screen whose user has changed no setting.
func featureVerdict(name, value string) verdict {
	switch least := strings.HasPrefix(name, "min-"); {
	case least && (value == "0" || value == "0px"):
		return surely
	case least, strings.Contains(name, ">"), slices.Contains([]string{"no-preference", "light", "landscape", "hover", "fine"}, value):
		return likely
	}
	return unlikely
}

func supportVerdict(name, value string) verdict {
	switch {
	case strings.HasPrefix(name, "--"), name == "transform-box" && slices.Contains(transformBoxes, value),
		name == "display" && slices.Contains([]string{"none", "block", "inline", "flex", "grid"}, value):
		return surely
	case strings.HasPrefix(name, "-ms-"), strings.HasPrefix(name, "-moz-"):
		return unlikely
	case slices.Contains(transformProperties, name):
		r := cssReader{Place: &Place{}}
		if _, ok := r.property(name, value); !r.unsure {
			return verdictOf(ok)
		}
	}
	return likely
}
