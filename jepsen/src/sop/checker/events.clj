(ns ^:no-doc sop.checker.events
  "A history's events, as sop is to read them."
  (:require [sop.checker.values :as values])
  (:import (java.io Writer)))

(def ^:private checked-fields
  [:index :time :type :process :f :value :tstag :observed :final?])

(defn- append-event!
  "Appends the part of an event that sop reads. Errors and nemesis values are
  only shown, and may be any object, so they go as strings."
  [printer ^StringBuilder out event]
  (let [event  (cond-> event (= :nemesis (:process event)) (update :value #(some-> % pr-str)))
        field! (fn [field value]
                 (when (< 1 (.length out)) (.append out ", "))
                 (.append ^StringBuilder (values/append! printer out field) \space)
                 (values/append! printer out value))]
    (.append out \{)
    (run! #(let [value (get event % ::absent)]
             (when-not (identical? ::absent value) (field! % value)))
          checked-fields)
    (some->> (:error event) (pr-str) (field! :error))
    (.append out "}\n")))

(defn write! [printer history ^Writer out]
  (let [line (StringBuilder.)]
    ;; Not run!: a Jepsen history reduces on other threads.
    (doseq [event history]
      (.setLength line 0)
      (.write out (str (append-event! printer line event))))))

(defn operations
  "The operations that did not fail, in order of invocation. Each is its :ok
  completion, or else its invocation, with the invocation's position as ::invoked."
  [history]
  (loop [events (seq history), position 0, open {}, found (transient [])]
    (if-let [{:keys [type process] :as event} (first events)]
      (let [place (open process)]
        (recur (next events) (inc position)
               (if (= :invoke type) (assoc open process (count found)) (dissoc open process))
               (cond (= :invoke type)           (conj! found (assoc event ::invoked position))
                     (and place (= :ok type))   (assoc! found place (assoc event ::invoked (::invoked (found place))))
                     (and place (= :fail type)) (assoc! found place nil)
                     :else                      found)))
      (remove nil? (persistent! found)))))

(defn with-last-reads-final
  "Marks as final the last acknowledged read of each key, as Jepsen's set checkers
  take it to be. read? is asked of an :f, and key-of of a :value."
  [history read? key-of]
  (let [finals (->> (operations history)
                    (filter #(and (= :ok (:type %)) (read? (:f %))))
                    (into {} (map (juxt (comp key-of :value) ::invoked)))
                    (vals)
                    (set))]
    (map-indexed (fn [position event] (cond-> event (finals position) (assoc :final? true))) history)))
