package surface

import (
	"fmt"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/warning"
)

// Losses gathers the meshes that cannot be read, to warn once of each cause.
type Losses struct {
	causes []string
	nodes  map[string][]string
}

// Add notes why a mesh of a node, as a message names it, is left out. A nil error is no loss.
func (l *Losses) Add(node string, err error) {
	if err == nil {
		return
	}
	cause := err.Error()
	if l.nodes == nil {
		l.nodes = map[string][]string{}
	}
	if l.nodes[cause] == nil {
		l.causes = append(l.causes, cause)
	}
	l.nodes[cause] = append(l.nodes[cause], node)
}

const unread = "cannot be read"

// IsLoss reports whether a warning about surfaces is one of those from Losses.
func IsLoss(w warning.Warning) bool { return strings.Contains(w.Text, unread) }

// Warnings returns them, or the first few.
func (l *Losses) Warnings() (warnings warning.List) {
	const most = 4
	for i, cause := range l.causes {
		if i == most {
			warnings.Add(warning.Assumed, "more meshes "+unread+", and do not count")
			break
		}
		nodes := slices.Compact(slices.Clone(l.nodes[cause]))
		if len(nodes) > most {
			nodes = append(nodes[:most-1], fmt.Sprintf("%d more", len(nodes)-most+1))
		}
		warnings.Add(warning.Assumed, "the mesh of %s "+unread+", and does not count: %s", strings.Join(nodes, ", "), cause)
	}
	return warnings
}
