package clips

import (
	"fmt"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/lookup"
)

// FindNode returns the node with a name, or else with that index. Of several
// with one name it takes the first, and returns a warning for whoever measures it.
func FindNode(nodes []anim.Node, name string) (index int, warning string, err error) {
	var names []string
	count := 0
	for i := range nodes {
		if nodes[i].Name == name {
			if count++; count == 1 {
				index = i
			}
		} else if nodes[i].Name != "" {
			names = append(names, nodes[i].Name)
		}
	}
	if count > 1 {
		warning = fmt.Sprintf("%d nodes are named %q; measuring the first, or give an index from taper info", count, name)
	}
	if count > 0 {
		return index, warning, nil
	}
	if i, err := strconv.Atoi(name); err == nil && i >= 0 && i < len(nodes) {
		return i, "", nil
	}
	if len(names) == 0 {
		return 0, "", fmt.Errorf("no node %q; the nodes have no names, so give an index from taper info", name)
	}
	return 0, "", fmt.Errorf("no node %q; %s", name, lookup.Hint(name, names))
}
