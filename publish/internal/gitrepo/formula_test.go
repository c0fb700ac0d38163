package gitrepo

import "testing"

func TestOnlyAFormulasOwnVersionCounts(t *testing.T) {
	const own = "  url \"https://example.org/hello-1.0.0.tar.gz\"\n"
	const other = "    url \"https://example.org/other-5.0.tar.gz\"\n    version \"5.0\"\n"

	for body, want := range map[string]string{
		own + "  resource \"other\" do\n" + other + "  end\n":                                   "1.0.0",
		"  resource \"other\" do # first\r\n" + other + "  end\r\n" + own:                       "1.0.0",
		"  resource(\"other\") {\n" + other + "  }\n" + own:                                     "1.0.0",
		"  resource \"other\" do\n    on_arm do\n    end\n" + other + "  end\n" + own:           "1.0.0",
		"  fails_with :gcc do\n    version \"7\"\n  end\n" + own:                                "1.0.0",
		"  livecheck do\n" + other + "  end\n  on_macos do\n" + own + "  end\n":                 "1.0.0",
		"  stable do\n    patch do\n" + other + "    end\n" + own + "  end\n":                   "1.0.0",
		own + "  def install\n" + other + "  end\n":                                             "1.0.0",
		own + "end\n__END__\n" + other:                                                          "1.0.0",
		"  desc \"Things to do\"\n  # what to do\n" + own:                                       "1.0.0",
		"  head \"https://example.org/hello.git\"\n  resource \"other\" do\n" + other + "  end": "",
	} {
		if got := Homebrew.versionOf("class Hello < Formula\n" + body + "\nend\n"); got != want {
			t.Errorf("got %q, want %q, in\n%s", got, want, body)
		}
	}
}
