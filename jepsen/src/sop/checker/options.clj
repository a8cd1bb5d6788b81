(ns ^:no-doc sop.checker.options
  "The checker's options, and how each is spelled on sop's command line."
  (:require [clojure.string :as str]
            [sop.checker.values :as values]))

(defn- word
  "A keyword or string as sop spells it. Unlike `name`, keeps the `so/` of :so/fifo."
  [x]
  (cond (keyword? x) (subs (str x) 1)
        (string? x)  x))

(defn- words [xs]
  (if (coll? xs)
    (when (and (seq xs) (every? word xs))
      (str/join "," (map word xs)))
    (word xs)))

(defn- renaming [m]
  (when (and (map? m) (every? #(some->> (word %) (re-matches #"[^=,]+")) (mapcat identity m)))
    (str/join "," (sort (for [[from to] m] (str (word from) "=" (word to)))))))

(defn- natural [n]
  (when (nat-int? n) (str n)))

(def ^:private unit-seconds
  {"ns" 1e-9, "us" 1e-6, "µs" 1e-6, "ms" 1e-3, "s" 1, "m" 60, "h" 3600})

(defn seconds
  "The length of a duration, which is a number of seconds or a string like
  \"1m30s\". Nil for anything else."
  [d]
  (cond (number? d) (when-not (neg? d) d)
        (= "0" d)   0
        (string? d) (let [parts (re-seq #"(\d+\.?\d*|\.\d+)(ns|us|µs|ms|s|m|h)" d)]
                      (when (and parts (= d (str/join (map first parts))))
                        (reduce + (for [[_ n unit] parts]
                                    (* (parse-double n) (unit-seconds unit))))))))

(defn- duration [d]
  (when (seconds d)
    (if (string? d) d (str (Math/round (* 1e9 (double d))) "ns"))))

(def ^:private kinds
  "For each kind of value, what it looks like and how to spell it. A bad value spells as nil."
  {:word     ["a keyword or string" word]
   :words    ["one or more keywords or strings" words]
   :count    ["a whole number" natural]
   :size     ["a number of bytes, or a string like \"4GiB\"" (some-fn natural word)]
   :duration ["a number of seconds, or a string like \"500ms\"" duration]
   :switch   ["true or false" #(when (boolean? %) (str %))]
   :edn      ["any value" (constantly "")] ; `arguments` spells it as the history's values are
   :model    ["a keyword, or a Knossos model" word]
   :renaming ["a map from one :f to another, such as {:insert :add}" renaming]
   :last     [":last" #(when (= :last %) "last")]
   :stem     ["a keyword or string with no slash" #(some->> (word %) (re-matches #"[^/\\]+"))]})

(def flags
  "The options that go to sop, each as the flag of the same name."
  [{:option :levels, :kind :words, :about "Levels to check, separated by commas, or all"}
   {:option :require, :kind :word, :about "The level that decides validity"}
   {:option :model, :kind :model, :about "The data type"}
   {:option :rename, :kind :renaming, :about "Reads one :f as another"}
   {:option :resolve, :kind :word, :about "How the store resolves concurrent updates: lww, siblings or max"}
   {:option :settle, :kind :duration, :about "A read this long after its key's last update is final"}
   {:option :staleness-time, :kind :duration, :about "Bounded staleness, in time"}
   {:option :staleness-versions, :kind :count, :about "Bounded staleness, in later updates of the key"}
   {:option :staleness-writes, :kind :count, :about "Bounded staleness, in later updates by the writer"}
   {:option :measure-staleness, :kind :switch, :about "Report the least staleness bounds that hold"}
   {:option :witness, :kind :switch, :about "Give the ordering found for each level that holds"}
   {:option :timeout, :kind :duration, :about "Levels still open after this long are unknown; 0 for no limit"}
   {:option :max-memory, :kind :size, :about "Levels still open at this much memory are unknown"}
   {:option :initial, :kind :edn, :about "The value that every key starts with"}
   {:option :nil-reads, :kind :word, :about "Whether a read of nil counts: strict or ignore"}
   {:option :tags, :kind :word, :about "Whether :tstag names a read's source: use or ignore"}
   {:option :keys, :kind :word, :about "Whether values are [key value]: auto, tuple or single"}
   {:option :log-level, :kind :word, :about "Copy sop's log to the test's: trace, debug, info, warn or error"}])

(def ^:private option-kinds
  (into {:binary :word, :kill-after :duration, :name :stem, :report :switch, :counterexample :switch
         :final-reads :last, :algorithm :word}
        (map (juxt :option :kind))
        flags))

(defn reject [& message]
  (throw (IllegalArgumentException. ^String (apply str "sop: " message))))

(defn- spell [option value]
  (let [[expected speller]
        (or (kinds (option-kinds option))
            (reject "unknown option " (pr-str option) "; the options are "
                    (str/join " " (sort (keys option-kinds)))))]
    (or (speller value)
        (reject option " must be " expected ", not " (pr-str value)))))

(defn validate
  "Returns the options without those that say nothing. Throws on an unknown option
  or on a value of the wrong kind; sop itself judges the rest."
  [options]
  (let [options (into {} (remove #(or (nil? (val %)) (= [:rename {}] %))) options)]
    (doseq [[option value] options]
      (spell option value))
    options))

(defn arguments
  "The command-line arguments for validated options."
  ([options]
   (arguments options (values/printer)))
  ([options printer]
   (vec (for [{:keys [option kind]} flags
              :when (contains? options option)
              :let [value (options option)]]
          (str "--" (name option) "=" (if (= :edn kind) (values/text printer value) (spell option value)))))))
