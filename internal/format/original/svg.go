package original

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// ProgressTarget starts the Target of a channel that holds a distance along an
// SVG path. Only SVG is written from such a channel.
const ProgressTarget = "svg:"

// SVG is a drawing. Its travels are the document's nodes, in order.
type SVG struct {
	*svg.Document
	common
	Path    string
	Travels []Travel
}

// Inputs returns the file's path.
func (s *SVG) Inputs() []string { return []string{s.Path} }

// Format returns SVG.
func (*SVG) Format() *format.Format { return format.SVG }

// Count takes the distances along the paths for SVG, and the poses otherwise.
func (*SVG) Count(_ int, c *anim.Clip, use Use) (channels, keys int) {
	return count(c.Channels, func(_ int, c anim.Channel) bool { return IsNative(c) == (use == Patched) })
}

// Invented reports whether the drawing has no motion of its own.
func (s *SVG) Invented() bool { return len(s.Travels) > 0 && s.Travels[0].Element == nil }

// Paths measures each travel in the root's user units.
func (s *SVG) Paths() (paths []Path) {
	for _, t := range s.Travels {
		paths = append(paths, Path{t.Name, plane.NewRuler(t.Path.Transformed(t.Frame)).Length()})
	}
	return paths
}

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
