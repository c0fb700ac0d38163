# A model of as much of Homebrew as a formula of relgen's uses. It loads the
# formula for a platform, downloads and checks its build, installs it, and runs its test.
#
#   ruby homebrew.rb FORMULA macos|linux arm64|x86_64 PREFIX
require "digest"
require "fileutils"
require "net/http"
require "pathname"
require "shellwords"
require "tmpdir"

FILE, SYSTEM, ARCH, PREFIX = ARGV

module OS
  def self.mac? = SYSTEM == "macos"
  def self.linux? = SYSTEM == "linux"
end

module Hardware
  module CPU
    def self.arm? = ARCH == "arm64"
    def self.intel? = ARCH == "x86_64"
  end
end

class Pathname
  def each_target(sources)
    mkpath
    pairs = sources.is_a?(Hash) ? sources : Array(sources).to_h { |source| [source, File.basename(source)] }
    pairs.each do |source, name|
      abort "#{source} is not there" unless File.exist?(source)
      yield source, self/name
    end
  end

  def install(sources) = each_target(sources) { |source, target| FileUtils.mv(source, target) }
  def install_symlink(sources) = each_target(sources) { |source, target| File.symlink(source, target) }

  # None of these scripts can be run before the installation has ended.
  def write_exec_script(sources)
    each_target(sources) { |source, target| target.write("#!/bin/sh\nexec #{source.to_s.shellescape} \"$@\"\n") }
  end

  def write_env_script(program, env)
    dirname.mkpath
    write("#!/bin/sh\n#{env.map { |name, value| %(#{name}="#{value}" ) }.join}exec #{program.to_s.shellescape} \"$@\"\n")
  end

  def write_jar_script(jar, name, java_version: nil)
    mkpath
    (self/name).write("#!/bin/sh\nexec java -jar #{jar.to_s.shellescape} \"$@\"\n")
  end
end

module Language
  module Java
    def self.overridable_java_home_env(version = nil) = { JAVA_VERSION: version }
  end
end

class Formula
  FACTS = { unmet: [] }
  Other = Struct.new(:opt_bin, :opt_libexec)

  class << self
    # A test puts the other formulas into $HOME/opt.
    def [](name) = Other.new(*%w[bin libexec].map { |folder| Pathname(Dir.home)/"opt"/name/folder })

    %i[desc homepage version version_scheme license url sha256 conflicts_with].each { |key| define_method(key) { |value| FACTS[key] = value } }
    def on_macos = (yield if OS.mac?)
    def on_linux = (yield if OS.linux?)
    def on_arm = (yield if Hardware::CPU.arm?)
    def on_intel = (yield if Hardware::CPU.intel?)
    def test(&block) = FACTS[:test] = block

    def preserve_rpath = FACTS[:rpath] = true

    def depends_on(need)
      return if need.is_a?(String)

      FACTS[:unmet] << need unless [SYSTEM.to_sym, { arch: ARCH.to_sym }].include?(need)
    end
  end

  %w[bin libexec man1 man2 man3 man4 man5 man6 man7 man8 bash_completion zsh_completion fish_completion].each do |folder|
    define_method(folder) { Pathname(PREFIX)/folder }
  end

  attr_accessor :buildpath

  def prefix = Pathname(PREFIX)
  def caveats = nil
  def system(*words) = Kernel.system(*words.map(&:to_s), exception: true)

  def generate_completions_from_executable(program, *words, base_name: File.basename(FILE, ".rb"))
    { bash: base_name, zsh: "_#{base_name}", fish: "#{base_name}.fish" }.each do |shell, name|
      send("#{shell}_completion").tap(&:mkpath).join(name).write(IO.popen([program.to_s, *words, shell.to_s], &:read))
    end
  end

  def assert_predicate(path, question) = path.send(question) || abort("#{path} is not #{question}")
end

def unpack(name, data)
  File.binwrite(name, data)
  return unless name.match?(/\.(zip|tar|t[gx]z|tbz2?|tzst)/)

  system("bsdtar", "-xf", name, exception: true)
  File.delete(name)
  entries = Dir["*"]
  Dir.chdir(entries.first) if entries.one? && File.directory?(entries.first)
end

# Homebrew takes a file for a document by its name alone.
def documents_in(folder)
  markup = "adoc|asc|asciidoc|creole|html|markdown|md|mdown|mediawiki|mkdn|org|pod|rdoc|rst|rtf|textile|txt|wiki"
  licence = /\A(copying|copyright|licen[cs]e)([-.]|\z)/i
  other = /\A(about|authors|changelog|changes|history|news|notes|notice|readme|todo)(\.(#{markup}))?\z/i
  return [] unless folder.exist?

  folder.children.select { |file| file.file? && file.basename.to_s.match?(Regexp.union(licence, other)) }
end

# It moves the documents that the formula has left into the prefix. If that then has none, it takes those of libexec.
def gather_documents(formula)
  move = ->(folder) { formula.prefix.install(documents_in(folder).select(&:size?).each { |file| file.chmod(0o644) }) }
  move.call(formula.buildpath)
  move.call(formula.libexec) if documents_in(formula.prefix).empty?
end

load FILE
facts = Formula::FACTS
name = File.basename(FILE, ".rb").capitalize.gsub(/[-_.](.)/) { $1.upcase }.tr("+", "x").sub("@", "AT")
formula = Object.const_get(name).new
puts facts[:desc], facts.fetch_values(:version, :url)
abort "unmet: #{facts[:unmet]}" if facts[:unmet].any?

data = Net::HTTP.get(URI(facts[:url]))
abort "wrong SHA-256" unless Digest::SHA256.hexdigest(data) == facts[:sha256]

Dir.mktmpdir do |stage|
  Dir.chdir(stage)
  unpack(URI.decode_www_form_component(File.basename(facts[:url])), data)
  formula.buildpath = Pathname.pwd
  Dir.mkdir(".brew_home")
  formula.install
  gather_documents(formula)
  Dir.chdir("/")
end

formula.bin.each_child { |program| program.chmod(0o755) unless program.symlink? }
formula.instance_eval(&facts[:test])
puts formula.caveats if formula.caveats
puts Dir.glob("**/*", base: PREFIX).reject { |file| File.directory?("#{PREFIX}/#{file}") }.sort.join(" ")
