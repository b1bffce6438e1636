package lookup

// The words that options take. The packages that check them, help and completion
// all read these.
var (
	Interps     = []string{"linear", "step", "smoothstep", "catmull-rom", "akima"}
	Measures    = []string{"time", "pose", "surface", "each", "node:"}
	Views       = []string{"front", "side", "top"}
	RootMotions = []string{"keep", "remove"}
	UpAxes      = []string{"y", "z"}
)
