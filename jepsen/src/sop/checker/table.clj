(ns ^:no-doc sop.checker.table
  "Turns a model that is only a step function into a table of transitions, which
  sop can search without calling back. Needs only Clojure."
  (:require [clojure.java.io :as io]
            [sop.checker.bridge :as bridge]
            [sop.checker.events :as events]
            [sop.checker.values :as values])
  (:import (java.io File Writer)))

(def ^:private max-states 100000)
(def ^:private max-steps 5000000)

(defn- inputs
  "The distinct operations, each with its text and the number of times that it occurs."
  [history value-of printer]
  (let [ops     (map (fn [{:keys [f value]}] {:f f, :value (value-of value)}) (events/operations history))
        spelled #(str ":f " (values/text printer (:f %)) ", :value " (values/text printer (:value %)))]
    (mapv (fn [[text alike]] {:text text, :op (first alike), :uses (count alike)})
          (sort-by key (group-by spelled ops)))))

(defn- give-up [cause & message]
  (throw (ex-info (apply str message) {::cause cause})))

(defn- successor [step state op]
  (try (step state op)
       (catch InterruptedException e (throw e))
       (catch Throwable e
         (give-up :model-failed "The model threw " e " on " (pr-str op) " in the state " (pr-str state) "."))))

(defn- expand
  "Adds the steps from one state to a search, and numbers the states that they discover."
  [step inputs search state]
  (let [from (get-in search [:numbers state])]
    (reduce-kv
     (fn [{:keys [numbers] :as search} i {:keys [op]}]
       (if-some [after (successor step state op)]
         (let [to (numbers after (count numbers))]
           (when (and (= to (count numbers)) (or (<= max-states to) (< max-steps (* (inc to) (count inputs)))))
             (give-up :too-many-states "The model has more than " to " states under this history's " (count inputs)
                      " distinct operations. The limits are " max-states " states, and " max-steps
                      " for states times operations. Use a built-in :model, or fewer distinct values."))
           (cond-> (update-in search [:steps i] conj [from to])
             (not= from to)         (update :updates conj i)
             (= to (count numbers)) (-> (assoc-in [:numbers after] to) (update :frontier conj after))))
         search))
     search inputs)))

(defn- transitions
  "Returns the :states, the initial one first, and for each input its :steps, as [from to].

  The search is breadth first. It stops at the depth that the history's updates
  could reach if all took effect, so a model with endless states, such as a
  counter, still has a table."
  [step initial inputs]
  (loop [depth 0
         search {:numbers {initial 0}, :frontier [initial], :updates #{}, :steps (mapv (constantly []) inputs)}]
    (let [reached (count (:numbers search))
          {:keys [numbers frontier updates steps] :as search}
          (reduce (partial expand step inputs) (assoc search :frontier []) (:frontier search))]
      (if (and (seq frontier) (< depth (reduce + (map (comp :uses inputs) updates))))
        (recur (inc depth) search)
        {:states (keys (sort-by val numbers))
         :steps  (map #(filter (fn [[_ to]] (< to reached)) %) steps)}))))

(defn- shown
  "What an explanation calls a state: a record's fields, cut short."
  [state]
  (binding [*print-length* 8, *print-level* 3]
    (let [text (pr-str (if (record? state) (into {} state) state))]
      (subs text 0 (min 100 (count text))))))

(defn- write! [file printer inputs {:keys [states steps]}]
  (with-open [^Writer out (io/writer file)]
    (.write out (str "{:initial 0, :states " (values/text printer (map shown states)) ", :transitions [\n"))
    (doseq [[{:keys [text]} steps] (map vector inputs steps)]
      (.write out (str "{" text ", :steps ["))
      (doseq [[from to] steps]
        (.write out (str "[" from " " to "]")))
      (.write out "]}\n"))
    (.write out "]}\n")))

(defn check
  "As `bridge/check`, under a model. (step state {:f f, :value v}) returns the next
  state, or nil if the operation cannot happen."
  [step initial history options context]
  (let [printer (values/printer)
        keyed?  (= "tuple" (some-> (:keys options) name))
        inputs  (inputs history #(if (and keyed? (sequential? %)) (second %) %) printer)
        file    (File/createTempFile "sop-transitions" ".edn")]
    (try
      (write! file printer inputs (transitions step initial inputs))
      (bridge/check history (assoc options :model :table)
                    (-> context (assoc :printer printer) (assoc-in [:flags :transitions] file)))
      (catch clojure.lang.ExceptionInfo e
        (bridge/unknown (or (::cause (ex-data e)) (throw e)) (ex-message e)))
      (finally (.delete file)))))
