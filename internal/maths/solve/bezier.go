package solve

// UnitBezier returns the value and the slope at u of the cubic Bézier with the
// control values 0, p1, p2 and 1.
func UnitBezier(p1, p2, u float64) (value, slope float64) {
	v := 1 - u
	return u * (3*v*(v*p1+u*p2) + u*u), 3 * (v*v*p1 + 2*u*v*(p2-p1) + u*u*(1-p2))
}

// Ease returns y and dy/dx at x on the curve of CSS's cubic-bezier(x1, y1, x2, y2).
// Swap the axes to invert it.
func Ease(x1, y1, x2, y2, x float64) (y, slope float64) {
	across := func(u float64) (float64, float64) { return UnitBezier(x1, x2, u) }
	u := Rising(across, x, 0, 1, x)
	_, dx := across(u)
	y, dy := UnitBezier(y1, y2, u)
	return y, dy / dx
}
