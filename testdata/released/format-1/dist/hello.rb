class Hello < Formula
  desc "Greets you"
  homepage "https://example.org"
  version "1.2.3"

  on_macos do
    on_arm do
      url "https://github.com/example/hello/releases/download/v1.2.3/hello-1.2.3-macos.tar.gz"
      sha256 "ec58225c0832e954e73e931dbc9a03adf724f3915a70df5b17f7bd473656b325"
    end
    on_intel do
      url "https://github.com/example/hello/releases/download/v1.2.3/hello-1.2.3-macos.tar.gz"
      sha256 "ec58225c0832e954e73e931dbc9a03adf724f3915a70df5b17f7bd473656b325"
    end
  end

  on_linux do
    on_arm do
      url "https://github.com/example/hello/releases/download/v1.2.3/hello-1.2.3-linux-arm64.tar.gz"
      sha256 "39c7aac78b332e893cb74ee7333215d7006edfb1ee9c95a2f3f289c02a74866f"
    end
    on_intel do
      url "https://github.com/example/hello/releases/download/v1.2.3/hello-1.2.3-linux-amd64.tar.gz"
      sha256 "8acf6c3124611d9cdf0cf0dedff0fbaebb6185d54c0485043c50194966280e96"
    end
  end

  def install
    bin.install "hello"
  end
end
