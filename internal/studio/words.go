package studio

import (
	"encoding/json"
	"regexp"
	"strings"
	"sync"

	"github.com/taper/taper/internal/run/settings"
)

// A control is what stands on a page for a flag.
type control struct {
	// label is as the page shows it.
	label string
	// on and off are the verbs for giving the flag and for leaving it out.
	on, off string
}

func field(label string) control  { return control{label, "set", "clear"} }
func box(label string) control    { return control{label, "tick", "untick"} }
func button(label string) control { return control{label, "turn on", "turn off"} }

// controls are by the names of their flags. A setting without one can only be in a
// loaded recipe, and is called by its key there.
var controls = map[string]control{
	"clip": field("Clip"), "keep-rest-frame": box("Keep rest frame"), "trim": field("Trim"), "reverse": box("Reverse"),
	"speed": field("Speed"), "duration": field("Duration"), "fps": field("Rate"), "along": field("Along"),
	"profile": field("Profile"), "ease": field("Ease"), "accel": field("Accel"), "accel-gain": field("Gain"), "ramp": field("Ramp"), "pin": field("Pins"),
	"hold": field("Hold"), "split": field("Parts"), "together": box("Time clips together"),
	"cycle": field("Cycle"), "loop": button("Close"), "root-motion": button("On the spot"), "on": field("Play on"),
	"rigid": box("Rigid bones"),
}

// lazyPattern compiles on first use, since every command of the binary would pay for it at the start.
func lazyPattern(source string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(source) })
}

// A rewording takes the place of what a pattern matches.
type rewording struct {
	pattern *regexp.Regexp
	with    string
}

func rewordings(pairs ...string) (list []rewording) {
	for i := 0; i < len(pairs); i += 2 {
		list = append(list, rewording{regexp.MustCompile(pairs[i]), pairs[i+1]})
	}
	return list
}

// phrases are those that need more than a control's name: a flag's own syntax, which the
// page writes for the user, and advice that only a command line can follow.
var phrases = sync.OnceValue(func() []rewording {
	return rewordings(
		`--pin ([^\s=:]+)=([^\s:]+)`, "the pin of $1 at $2",
		`--pin ([^\s:]+)`, "the pin of $1",
		`; a pin is SRC, SRC=DST or keys`, "",
		`--hold ([^\s=]+)=\S* and ([^\s=]+)=\S*`, "the holds on $1 and $2",
		`--hold ([^\s=:]+)(=[^:]*)?:`, "the hold on $1:",
		`--ramp ([^\s=]+)=\S* and ([^\s=]+)=\S*`, "the ramp's values at $1 and $2",
		`--ramp ([^\s=:]+)(=[^:]*)?:`, "the ramp's value at $1:",
		`--split =\S*: want a name and a range, as in \S+`, "a part needs a name",
		`--split (.*?)=\S*:\S*: (clip "\S*": )?(\S*:\S*: )?`, `the part "$1": `,
		`, those with the indices \d+ and \d+; give one another name, as with --rename .*`, "; give one another name",
		`--split cuts one clip, not (\d+); choose it with --clip`, "parts are cut from one clip, not $1; choose it under Clip",
		`--trim :([^\s:]+)`, "Trim out $1",
		`--trim ([^\s:]+):([^\s:]+)`, "the trim from $1 to $2",
		`--trim ([^\s:]+):`, "Trim in $1",
		`--trim to a steadier`, "trim it to a steadier",
		`--trim shows`, "a trim shows",
		`--along (surface|each)\b([^:])`, "Along set to $1$2",
		`--cycle, --loop, --repeat, --root-motion and --ground-speed are`, "cycles are",
		`--together gives the clips`, "clips that are timed together get",
		`--ramp sets rates of time, so it excludes --along`, "a ramp only paces time, so Along must be Time",
		`give --source-fps, or use seconds`, "use seconds",
		`--speed, --duration and --source-fps`, "Speed and Duration",
		`choose one with --clip, by index or name`, "edit just one of them",
		`, which taper info lists`, "",
		`an index from taper info`, "its index",
		`; move them with --time-map`, "; they stay as they are",
		`, as in -o parts/`, "",
		`allow its folder with --allow-dir`, "start the studio again with --allow-dir and that folder",
		`(name a hidden shape|give the frame rate) with --(path|source-fps)`, "$1 by starting the studio with --$2",
		`that --path does not name`, "that is not being followed",
		`skeletons follow --interp`, "skeletons follow Curve",
		`^--recipe-out (.*?): that is`, "the recipe's file, $1, is",
		`want SRC=TIME, as in 1s=0.5s or 24f=12f`, "it needs a length, such as 0.5s or 12f",
		`with the --unit-scale that makes`, "with --unit-scale set to make",
		`(^|: )want `, "${1}it must be ",
	)
})

var (
	// mention is a flag, with any words before it that depend on the kind of its control.
	mention = lazyPattern(`(^|[\s(])(add |use |leave out )?--([a-z]+(?:-[a-z]+)*)`)
	// keyed is how the reader of recipes begins, which for the page is about one of its fields.
	keyed  = lazyPattern(`^"([a-z-]+)": `)
	quoted = lazyPattern(`"(?:[^"\\]|\\.)*"`)
	// restarts is advice that needs a flag, since the page has no way to follow it.
	restarts = lazyPattern(`the studio (again )?with --`)
	// The hyphens, colons and spaces of quoted text hide from the patterns as noncharacters.
	hide   = strings.NewReplacer("-", "\uFDD0", ":", "\uFDD1", " ", "\uFDD2")
	reveal = strings.NewReplacer("\uFDD0", "-", "\uFDD1", ":", "\uFDD2", " ")
	// opening is a first word that is no name of the user's, and so may take a capital.
	opening = lazyPattern(`^(the|an?|its?|this|that|there|no|none|nothing|frames?|clips?|parts|spans|two|more|even|with|to|at) `)
)

// inPageWords rewords a message of the command line for someone who sees controls and no flags.
// Quoted text is the user's, and stays as it is.
func inPageWords(text string) string {
	if key := keyed().FindStringSubmatch(text); key != nil && settings.Find(key[1]) != nil {
		text = "--" + key[1] + ": " + text[len(key[0]):]
	}
	text = quoted().ReplaceAllStringFunc(text, hide.Replace)
	for _, p := range phrases() {
		text = p.pattern.ReplaceAllString(text, p.with)
	}
	text = quoted().ReplaceAllStringFunc(text, hide.Replace)
	restart := restarts().MatchString(text)
	text = mention().ReplaceAllStringFunc(text, func(match string) string {
		parts := mention().FindStringSubmatch(match)
		if words := nameOfFlag(parts[2], parts[3]); words != "" && !restart {
			return parts[1] + words
		}
		return match
	})
	if opening().MatchString(text) {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return reveal.Replace(text)
}

// nameOfFlag returns the page's words for a flag after a verb, or "" if it is no flag of the page's.
func nameOfFlag(verb, flag string) string {
	c, ok := controls[flag]
	switch {
	case !ok && settings.Find(flag) == nil:
		return ""
	case !ok && verb == "add ":
		return `load a recipe with "` + flag + `"`
	case !ok:
		return verb + `the recipe key "` + flag + `"`
	case verb == "add " || verb == "use ":
		return c.on + " " + c.label
	case verb == "leave out ":
		return c.off + " " + c.label
	}
	return verb + c.label
}

// pageTexts are warnings, which reach the page in its own words, as sentences.
type pageTexts []string

func (texts pageTexts) MarshalJSON() ([]byte, error) {
	worded := make([]string, len(texts))
	for i, text := range texts {
		worded[i] = strings.TrimSuffix(inPageWords(text), ".") + "."
	}
	return json.Marshal(worded)
}
