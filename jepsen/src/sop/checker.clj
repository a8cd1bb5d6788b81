(ns sop.checker
  "A Jepsen checker that says which consistency levels a history meets.

      (require '[sop.checker :as sop])

      {:checker (sop/checker {:require :sequential}) ...}"
  (:require [clojure.java.io :as io]
            [clojure.pprint :as pprint]
            [clojure.string :as str]
            [clojure.tools.logging :refer [info warn]]
            [jepsen.checker :as jepsen]
            [jepsen.independent :as independent]
            [jepsen.store :as store]
            [sop.checker.bridge :as bridge]
            [sop.checker.events :as events]
            [sop.checker.files :as files]
            [sop.checker.knossos :as knossos]
            [sop.checker.options :as options]
            [sop.checker.table :as table])
  (:import (clojure.lang PersistentArrayMap)))

(defn- one-key?
  "Whether the independent checker is calling, once for each key."
  [check-opts]
  (contains? check-opts :history-key))

(defn- interpret
  "Returns the validated options, and a function that checks under them as `bridge/check` does."
  [{:keys [model] :as options}]
  (if-not (knossos/model? model)
    [(options/validate options) bridge/check]
    (let [options (options/validate (dissoc options :model))]
      (if-let [meaning (knossos/built-in model)]
        [(options/validate (merge meaning options)) bridge/check]
        (if-let [option (some #{:rename :initial} (keys options))]
          (options/reject option " does not apply to a Knossos model of your own")
          [options (partial table/check knossos/step model)])))))

(defn- key-form
  "Here we can often know what sop would have to guess from the EDN, where a
  tuple looks like any other pair."
  [history check-opts model]
  (cond (some (comp independent/tuple? :value) history)   :tuple
        (or (one-key? check-opts) (knossos/model? model)) :single
        :else                                             :auto))

(defn- with-final-reads [history {:keys [final-reads rename] :as options}]
  (let [renamed (-> rename (update-keys keyword) (update-vals keyword))
        keyed?  (= "tuple" (name (:keys options)))]
    (cond-> history
      final-reads (events/with-last-reads-final #(#{:read :get} (renamed (keyword %) (keyword %)))
                                                #(when (and keyed? (sequential? %)) (first %))))))

(defn- output-files
  "The checker's files in the run's folder, cleared of any earlier analysis. Nil
  if the test is not stored."
  [test {:keys [subdirectory] :as check-opts} options owner]
  (when (and (:name test) (:start-time test))
    ;; Under the independent checker, one name serves for all keys.
    (let [place [(str (store/path test)) (cond-> subdirectory (one-key? check-opts) butlast)]
          stem  (or (some-> (:name options) name) (files/claim! place owner))]
      (update-vals {:verdict ".edn", :report ".html", :counterexample "-counterexample.edn"}
                   #(doto (store/path! test subdirectory (str stem %))
                      (io/delete-file :silently))))))

(defn- output-flags [files check-opts {:keys [report counterexample]}]
  {:report         (when-not (false? report) (:report files))
   ;; Reports of hundreds of keys that passed would dwarf the rest of the run.
   :report-on      (when (and (nil? report) (one-key? check-opts)) "violation")
   :counterexample (when-not (false? counterexample) (:counterexample files))})

(defn- quick-to-print
  "The same map, in a class that clojure.pprint does not take apart. The independent
  checker pretty-prints each key's result, which would take longer than finding it."
  [verdict]
  (proxy [PersistentArrayMap] [(object-array (mapcat identity verdict))]))

(defmethod pprint/simple-dispatch (class (quick-to-print {})) [verdict]
  (print (str "{" (str/join "\n " (for [[k v] verdict] (pr-str k v))) "}")))

(defn checker
  "Checks a history with the sop binary. Give it a whole history of
  `jepsen.independent/tuple` values, or wrap it in
  `jepsen.independent/checker` to check each key alone. The result is sop's
  verdict. It is saved in the run's folder as sop.edn, beside the report
  sop.html and, if a level is violated, sop-counterexample.edn.

  These options are sop's flags of the same names, with the same defaults:

    :model                               a keyword such as :set, or a Knossos model
    :rename                              a map from one :f to another
    :levels                              such as [:sequential :cpo/fifo], or :all
    :require                             the level that decides :valid?
    :resolve :nil-reads :tags :keys      keywords
    :log-level                           a keyword; sop's log goes to the test's
    :timeout :settle :staleness-time     seconds, or a string like \"500ms\"
    :staleness-versions :staleness-writes
    :max-memory                          bytes, or a string like \"4GiB\"
    :initial                             any value
    :witness :measure-staleness          true or false

  These are the checker's own:

    :final-reads     :last to take each key's last read as final, as checker/set does
    :algorithm       ignored, so that the options of checker/linearizable serve
    :binary          the path of sop; by default $SOP_BIN, or else sop on the PATH
    :name            the stem of its files' names; by default sop, then sop-2 and so on
    :report          false to write no report; true to write one even for a key
                     of the independent checker on which every level holds
    :counterexample  false to write no counterexample
    :kill-after      when to kill a sop that hangs; by default twice :timeout and a minute

  Throws at once on an unknown option, and warns at once if sop is missing or
  refuses an option. Then, or if sop crashes, hangs or rejects the history, the
  result is {:valid? :unknown, :cause ..., :error ...}."
  ([] (checker {}))
  ([{:keys [model] :as options}]
   (let [[options check-history] (interpret options)
         owner                   (files/owner)]
     (when-let [{:keys [error]} (bridge/foreseen-failure check-history options)]
       (warn "This checker will give no verdict." error))
     (reify jepsen/Checker
       (check [_ test history check-opts]
         (let [files   (output-files test check-opts options owner)
               options (merge {:keys (key-form history check-opts model)} options)
               verdict (check-history (with-final-reads history options) options
                                      {:flags (output-flags files check-opts options), :batch? (one-key? check-opts)})]
           (when (:log-level options)
             (run! #(info %) (remove str/blank? (str/split-lines (bridge/log verdict)))))
           (some->> (:verdict files) (bridge/save! verdict))
           (cond-> (with-meta verdict nil) (one-key? check-opts) quick-to-print)))))))
