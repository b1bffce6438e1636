package original

import (
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/svg"
)

// ProgressTarget starts the Target of a channel that holds a distance along an
// SVG path. Only SVG is written from such a channel.
const ProgressTarget = "svg:"

// IsProgress reports whether a channel is such a one.
func IsProgress(c anim.Channel) bool {
	return c.Node < 0 && strings.HasPrefix(c.Target, ProgressTarget)
}

// SVG is a drawing. Its travels are the document's nodes, in order.
type SVG struct {
	*svg.Document
	member
	Path    string
	Travels []Travel
}

// Inputs returns the file's path.
func (s *SVG) Inputs() []string { return []string{s.Path} }

// A Travel ties a motion to its node and its channel of progress.
type Travel struct {
	*svg.Motion
	Name    string
	Channel int
	// Oriented says that the motion follows its path's direction only by request.
	Oriented bool
}

// Distance returns the progress at the end of the path. It is scaled so that an
// error in it is at most that far in the root's units.
func (t *Travel) Distance() float64 { return t.Length() * t.Frame.Stretch() }
