package acceptance

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	fencedBlock = regexp.MustCompile("(?s)```.*?```")
	pageLink    = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	pageHeading = regexp.MustCompile(`(?m)^#+ (.*?)\r?$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN -]`)
)

func prose(page string) string {
	return fencedBlock.ReplaceAllString(string(must(os.ReadFile(page))), "")
}

func anchors(page string) (names []string) {
	for _, heading := range pageHeading.FindAllStringSubmatch(prose(page), -1) {
		names = append(names, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return names
}

func TestTheManualsLinksLeadSomewhereAndReachAllOfIt(t *testing.T) {
	t.Parallel()
	linked := map[string]bool{}
	for _, page := range append(must(filepath.Glob(moduleRoot+"/docs/*.md")), filepath.Join(moduleRoot, "README.md")) {
		for _, link := range pageLink.FindAllStringSubmatch(prose(page), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
				linked[target] = true
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if link[2] != "" && !slices.Contains(anchors(target), link[2]) {
				t.Errorf("%s: %s has no heading #%s", page, target, link[2])
			}
		}
	}
	for _, file := range append(must(filepath.Glob(moduleRoot+"/docs/*.*")), must(filepath.Glob(moduleRoot+"/docs/images/*"))...) {
		if !linked[file] {
			t.Errorf("no page links to %s", file)
		}
	}
}
