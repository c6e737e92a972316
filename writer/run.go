package writer

import (
	"slices"
	"time"

	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// writeRun records what was run, when, and on what.
func writeRun(s *sheet, inputs report.Inputs, options Options) {
	s.layout.Widths = []float64{28, 44, 68}
	s.row(grid.Text("Run", &look.Title))
	s.row(texts("Version", options.Version)...)
	s.row(labelled("Format", &toTheLeft, report.Format)...)
	s.row(texts("Time", options.Now.Format(time.DateTime+" -07:00"))...)
	for _, override := range inputs.Overrides {
		s.row(texts("Set on the command line", override)...)
	}

	s.section("Input files")
	s.row(headers(3, "Role", "File", "SHA-256")...)
	for _, file := range inputs.Files {
		s.row(texts(file.Role, file.Path, file.SHA256)...)
	}

	for i, basis := range inputs.Bases {
		settings := basis.Settings
		if i == 0 {
			s.section("Settings of the main basis, " + basis.Name)
		} else {
			s.section("Settings of " + basis.Name + ", where they differ from the main basis")
			asInMain := func(s report.Setting) bool { return s.Value == inputs.Bases[0].Setting(s.Name).Value }
			settings = slices.DeleteFunc(slices.Clone(settings), asInMain)
		}
		s.row(headers(3, "Setting", "Value", "From")...)
		for _, setting := range settings {
			s.row(texts(setting.Name, setting.Value, setting.Source)...)
		}
	}
}

func texts(values ...string) line {
	return each.Map(values, func(value string) grid.Cell { return grid.Text(value, &prose) })
}
