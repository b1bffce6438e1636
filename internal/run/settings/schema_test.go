package settings

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

const schemaPath = "../../../docs/recipe.schema.json"

var update = flag.Bool("update", false, "write docs/recipe.schema.json from the table of settings")

type object = map[string]any

func ref(name string) object { return object{"$ref": "#/$defs/" + name} }

func oneOrList(item object) object {
	return object{"anyOf": []object{item, {"type": "array", "minItems": 1, "items": item}}}
}

func described(description string, schema object) object {
	schema["description"] = description
	return schema
}

// valueSchema gives the form of a kind. What a text means is left to the parser.
func valueSchema(kind Kind) object {
	const number = `\s*[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*`
	unsigned := strings.Replace(number, "[+-]?", `\+?`, 1)
	numeric := func(pattern string) object {
		return object{"type": []string{"number", "string"}, "pattern": "^" + pattern + "$"}
	}
	aboveZero := func(schema object) object {
		schema["exclusiveMinimum"] = 0
		return schema
	}
	text := object{"type": []string{"string", "number"}, "minLength": 1}
	switch kind {
	case Toggle:
		return object{"type": "boolean"}
	case Positive, Count:
		return aboveZero(numeric(unsigned))
	case Rate:
		return aboveZero(numeric(unsigned + "(/" + unsigned + ")?"))
	case Numbers:
		return oneOrList(numeric(number + "(," + number + ")*"))
	case Text:
		return text
	case Texts:
		return oneOrList(text)
	}
	panic(fmt.Sprintf("kind %d has no schema", kind))
}

// buildSchema derives the schema from the table and the parser's lists of keys.
func buildSchema() object {
	list := func(name string) object { return object{"type": "array", "items": ref(name)} }
	defs := object{
		"note":     described("A comment. Taper ignores it.", object{}),
		"version":  described("The version of the recipe format.", object{"type": "integer", "minimum": 1, "maximum": recipeVersion}),
		"rules":    described("Settings for some files or clips. Every rule that matches applies, and the later wins.", list("rule")),
		"spans":    described("A shape for each span, in the output's order.", list("span")),
		"file":     described("The files that the rule is for: globs, tried on the end of the input's path.", valueSchema(Texts)),
		"time":     described("The span's share of the output's duration, in place of pins.", object{"type": "number", "minimum": 0}),
		"distance": described("The span's share of what \"along\" measures; 0 is a hold.", object{"type": "number", "minimum": 0}),
	}
	var names []string
	wholeFile := object{}
	for _, s := range Table {
		names = append(names, s.Name)
		defs[s.Name] = described(fmt.Sprintf("As %s: %s.", strings.TrimSpace("--"+s.Name+" "+s.Value), s.Help), valueSchema(s.Kind))
		if s.WholeFile && s.Name != "clip" {
			wholeFile[s.Name] = false
		}
	}
	closed := func(keys []string) object {
		properties := object{}
		for _, key := range keys {
			properties[key] = ref(key)
		}
		return object{"type": "object", "properties": properties, "additionalProperties": false}
	}

	rule := closed(slices.Concat(ruleKeys, names))
	rule["properties"].(object)["clip"] = described("The clips that the rule is for: names, globs or indices from 0.", valueSchema(Texts))
	rule["dependentSchemas"] = object{"clip": object{"properties": wholeFile}}
	defs["rule"], defs["span"] = rule, closed(spanKeys)

	top := closed(slices.Concat(topKeys, names))
	top["properties"].(object)["$schema"] = described("Where an editor finds this schema. Taper ignores it.", object{"type": "string"})
	top["$schema"], top["$defs"] = "https://json-schema.org/draft/2020-12/schema", defs
	top["$comment"] = "Written by: go test ./internal/run/settings -update"
	top["title"], top["required"] = "Taper recipe", []string{"version"}
	return described("The options of taper retime, with rules for files and clips.", top)
}

func TestSchemaFollowsTheTable(t *testing.T) {
	want, err := json.MarshalIndent(buildSchema(), "", "  ")
	if err != nil {
		t.Fatal(err)
	}
	want = append(want, '\n')
	if *update {
		if err := os.WriteFile(schemaPath, want, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(schemaPath); err != nil || !bytes.Equal(bytes.ReplaceAll(got, []byte("\r"), nil), want) {
		t.Errorf("%s is out of date; run go test ./internal/run/settings -update", schemaPath)
	}
}

// schemaCheck returns a function that checks a recipe against the shipped schema.
func schemaCheck(t *testing.T) func(recipe string) error {
	t.Helper()
	schema, err := jsonschema.NewCompiler().Compile(schemaPath)
	if err != nil {
		t.Fatal(err)
	}
	return func(recipe string) error {
		value, err := jsonschema.UnmarshalJSON(strings.NewReader(recipe))
		if err != nil {
			t.Fatalf("%s: %v", recipe, err)
		}
		return schema.Validate(value)
	}
}

// The parser also knows what values mean, so it may refuse more than the schema,
// but an editor must never underline a recipe that works.
func TestSchemaAllowsWhatTheParserReads(t *testing.T) {
	check := schemaCheck(t)
	t.Chdir(t.TempDir())
	if err := os.WriteFile("model.json", []byte(`{"version": 1, "range": [0, 1], "coefficients": [[1]]}`), 0o644); err != nil {
		t.Fatal(err)
	}
	values := []string{
		`"model.json"`,
		`true`, `2`, `0.25`, `-0.25`, `0`, `"2"`, `"24000/1001"`, `"0.1,0.2"`, `[0.1, 0.2]`, `["0.1", 0.2]`, `"1s:2s"`,
		`"1s=2"`, `["1s=2", "2s=3"]`, `"linear"`, `"pose"`, `"side"`, `"z"`, `"a=0:1"`, `"remove"`, `""`, `[]`, `{}`, `null`,
	}
	for _, s := range Table {
		read := false
		for _, value := range values {
			for _, place := range []string{`%s`, `"rules": [{%s}]`, `"rules": [{"clip": "a", %s}]`, `"spans": [{%s}]`, `"join": "a", %s`} {
				recipe := versioned(fmt.Sprintf(place, fmt.Sprintf("%q: %s", s.Name, value)))
				if _, err := ParseRecipe([]byte(recipe)); err != nil {
					continue
				}
				read = true
				if err := check(recipe); err != nil {
					t.Errorf("%s: %v", recipe, err)
				}
			}
		}
		if !read {
			t.Errorf("no value here suits %q; add one", s.Name)
		}
	}
}

func TestSchemaAndParserRefuseWrongForms(t *testing.T) {
	check := schemaCheck(t)
	recipes := []string{`[]`, `{}`, `{"version": 0}`, `{"version": "1"}`, `{"version": 1.5}`, fmt.Sprintf(`{"version": %d}`, recipeVersion+1)}
	members := []string{
		`"sped": 2`, `"file": "a"`, `"rules": {}`, `"rules": [1]`, `"rules": [{"rules": []}]`, `"rules": [{"file": []}]`,
		`"spans": [{"speed": 2}]`, `"spans": [{"time": "1s"}]`, `"spans": [{"time": 1, "distance": -1}]`,
	}
	wrong := map[Kind][]string{
		Toggle: {`1`, `"true"`}, Positive: {`0`, `-1`, `"-1"`, `"fast"`, `[1]`}, Rate: {`0`, `"30fps"`, `[30]`},
		Numbers: {`"a,b"`, `[true]`}, Text: {`true`, `["a"]`}, Texts: {`true`, `[[]]`},
	}
	for _, s := range Table {
		for _, value := range append(wrong[s.Kind], `null`, `{}`, `[]`, `""`) {
			members = append(members, fmt.Sprintf("%q: %s", s.Name, value))
		}
		if s.WholeFile && s.Name != "clip" {
			for _, value := range []string{`true`, `2`} {
				members = append(members, fmt.Sprintf(`"rules": [{"clip": "a", %q: %s}]`, s.Name, value))
			}
		}
	}
	for _, member := range members {
		recipes = append(recipes, versioned(member))
	}
	for _, recipe := range recipes {
		if _, err := ParseRecipe([]byte(recipe)); err == nil {
			t.Errorf("the parser reads %s", recipe)
		}
		if check(recipe) == nil {
			t.Errorf("the schema allows %s", recipe)
		}
	}
}

func TestDocumentedRecipesFitTheSchema(t *testing.T) {
	check := schemaCheck(t)
	block := regexp.MustCompile("(?s)```json [^\n]*\n(.*?)```")
	for _, page := range []string{"recipes.md", "cookbook.md"} {
		text, err := os.ReadFile("../../../docs/" + page)
		found := block.FindAllSubmatch(text, -1)
		if len(found) == 0 {
			t.Fatalf("%s: no recipes: %v", page, err)
		}
		for _, match := range found {
			if err := check(string(match[1])); err != nil {
				t.Errorf("%s: %s: %v", page, match[1], err)
			}
		}
	}
}
